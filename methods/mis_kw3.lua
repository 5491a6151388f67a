-- The multirate infinitesimal step method of Knoth and Wolke (1998): the MERK paper's baseline.
return {
  name = "mis_kw3",
  family = "mis",
  order = 3,
  tableau = "knoth_wolke3",
}
