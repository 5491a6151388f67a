--- merkgen generic -o DIR
local destination = require("merkgen.commands.destination")
local merkgen = require("merkgen")

return {
  summary = "Write the unspecialised integrator, as merk_generic.h and merk_generic.c.",
  configure = destination.configure,
  run = function(arguments)
    return destination.deliver(merkgen.generic().files, arguments)
  end,
}
