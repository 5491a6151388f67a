local names = require("merkgen.problem.names")

describe("names", function()
  it("lets parameters have the names that scientists use", function()
    for name in ("gamma y1 j0 lambda E EI k_t M_sun M_Earth N H T Re index time"):gmatch("%S+") do
      assert.is_nil(names.check_parameter(name, "p"))
    end
  end)

  it("refuses parameters that would not compile", function()
    local refused = [[t u out n user int class I complex linux errno NAN M_PI DBL_MAX INT32_MAX
      size_t uint signgam _x a__b 2x a-b é p_step P_OK]]
    for name in refused:gmatch("%S+") do
      assert.is_string(names.check_parameter(name, "p"), name)
    end
  end)

  it("refuses problems whose files or symbols would clash", function()
    for name in ("math Math pthread timer merk merk_generic double ../p a.b _p"):gmatch("%S+") do
      assert.is_string(names.check_problem(name), name)
    end
    for name in ("gamma heat_2d Bruss y1"):gmatch("%S+") do
      assert.is_nil(names.check_problem(name))
    end
  end)

  it("finds calls outside comments and strings", function()
    local code = [[/* a(1) */ f(x / g (y)); // b(2)
      s = "c(\" d("; q = '"'; p->e(1); h(0);]]
    assert.same({ f = true, g = true, h = true }, names.called(code))
  end)
end)
