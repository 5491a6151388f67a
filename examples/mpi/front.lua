-- Each rank integrates its own part of u. L and N are the caller's.
return {
  name = "front",
  dimension = "runtime",
  L = "callback",
}
