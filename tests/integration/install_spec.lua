local Workspace = require("integration.workspace")
local version = require("merkgen.version")

local RELEASE = "merkgen-" .. version

describe("installing", function()
  local here
  before_each(function()
    here = Workspace.new()
  end)
  after_each(function()
    here:remove()
  end)

  -- Generates and runs an example with this command, which is given as shell text.
  local function expect_working(command)
    Workspace.expect_tanks(here:run(([[
      cp -R "$CHECKOUT/examples/make" example; cd example
      %s generate tanks.lua -o out
      cc -Iout main.c out/tanks.c -lm -o main; ./main
    ]]):format(command)))
    assert.matches("t,u,v,w", here:run(command .. ' run "$CHECKOUT/examples/brusselator.lua"'))
  end

  local function pack()
    here:run('make -C "$CHECKOUT" dist BUILD="$HERE"')
  end

  it("works from the tarball, with the source gone", function()
    pack()
    here:run(([[
      tar xzf %s.tar.gz; make -C %s install PREFIX="$HERE/prefix"; rm -r %s
    ]]):format(RELEASE, RELEASE, RELEASE))
    expect_working("merkgen")
  end)

  it("packs the same files again from an unpacked tarball", function()
    pack()
    local first = here:run("tar tzf *.tar.gz")
    assert.equal(
      first,
      here:run("tar xzf *.tar.gz; cd */; make -s dist >../log; tar tzf build/*.gz")
    )
  end)

  it("works from a clone, with the clone gone", function()
    pack()
    here:run([[
      tar xzf *.tar.gz; mv */ origin; git -C origin init -q; git -C origin add .
      git -C origin -c user.name=test -c user.email=test@example.org commit -qm Release
      git clone -q "file://$HERE/origin" clone
      make -C clone install PREFIX="$HERE/prefix"; rm -rf origin clone
    ]])
    expect_working("merkgen")
  end)

  it("works from the rock, and LuaRocks removes it all", function()
    pack()
    local luarocks = 'luarocks --lua-version 5.4 --tree "$HERE/prefix" '
    here:run(('cp "$CHECKOUT/%s-1.rockspec" .'):format(RELEASE))
    here:run(luarocks .. "build --deps-mode none *.rockspec")
    expect_working("merkgen")
    here:run(luarocks .. "remove merkgen")
    assert.equal("", here:run("find prefix -name '*merkgen*'"))
  end)

  it("takes a prefix with spaces and quotes, and runs through symbolic links", function()
    here:run([[
      make -C "$CHECKOUT" install PREFIX="$HERE/it's a \"prefix\" & more"
      mkdir -p a/b; ln -s "../../it's a \"prefix\" & more/bin" a/b/bin; ln -s a/b/bin/merkgen link
    ]])
    expect_working('"$HERE/link"')
  end)

  it("stages under DESTDIR, readable by all, and can be moved from there", function()
    here:run('umask 077; make -C "$CHECKOUT" install DESTDIR="$HERE/the stage" PREFIX=/opt/m')
    assert.equal("", here:run("find 'the stage' ! -perm -004"))
    assert.equal("", here:run("find 'the stage' -type f ! -path 'the stage/opt/m/*'"))
    here:run("mv 'the stage/opt/m' prefix")
    expect_working("merkgen")
  end)

  it("uninstalls its own files and no others", function()
    here:write("my prefix/bin/other", "")
    here:run('make -C "$CHECKOUT" install PREFIX="$HERE/my prefix"')
    here:run('make -C "$CHECKOUT" uninstall PREFIX="$HERE/my prefix"')
    assert.equal("my prefix/bin/other\n", here:run("find 'my prefix' ! -type d -o -name merkgen"))
  end)

  it("leaves no module of an older version behind", function()
    here:write("prefix/share/lua/5.4/merkgen/retired.lua", "")
    here:run('make -C "$CHECKOUT" install PREFIX="$HERE/prefix"')
    assert.equal("", here:run("find prefix -name retired.lua"))
  end)

  it("names a missing Lua module without a traceback", function()
    local succeeded, output = here:try('LUA_PATH=none "$CHECKOUT/generator/bin/merkgen" list')
    assert.is_false(succeeded)
    assert.matches("^merkgen: [^\n]*'argparse' is missing[^\n]*\n$", output)
  end)
end)

describe("an install", function()
  local here = Workspace.installed(lazy_setup, lazy_teardown)

  it("holds the library", function()
    here:copy_example("make")
    here:write(
      "use.lua",
      [[local merkgen = require("merkgen")
        merkgen.write(merkgen.compile(merkgen.load("make/tanks.lua")).files, "out")]]
    )
    local script = [[
      LUA_PATH="prefix/share/lua/5.4/?.lua;prefix/share/lua/5.4/?/init.lua;;" lua5.4 use.lua
      cc -Iout make/main.c out/tanks.c -lm -o main; ./main
    ]]
    Workspace.expect_tanks(here:run(script))
  end)

  it("has a well-formed manual page with every command and option", function()
    local page = "prefix/share/man/man1/merkgen.1"
    assert.equal("", here:run("groff -man -ww -z " .. page))
    local text, commands = here:run("cat " .. page):gsub("\\%-", "-"), 0
    for command in here:run("merkgen --help"):match("Commands:(.*)"):gmatch("\n   (%l+)") do
      commands = commands + 1
      assert.matches("merkgen " .. command, text, 1, true)
      for option in here:run("merkgen " .. command .. " --help"):gmatch("%-%-%l[%l-]*") do
        assert(text:find(option, 1, true), ("%s %s is not in the page"):format(command, option))
      end
    end
    assert.is_true(commands > 0)
  end)
end)
