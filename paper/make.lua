--- Remakes the figures and the table of the paper's numerical section, in the folder that is given.
package.path = "generator/?.lua;generator/?/init.lua;" .. package.path

local curve = require("merkgen.tools.study.curve")
local experiments = require("paper.experiments")
local failure = require("merkgen.failure")
local figures = require("merkgen.tools.study.figures")
local gnuplot = require("merkgen.tools.plot.gnuplot")
local headline = require("paper.headline")
local merkgen = require("merkgen")
local published = require("paper.published")
local report = require("merkgen.tools.study.report")
local tables = require("paper.tables")
local tablex = require("pl.tablex")

--- Values of H, as in the authors' code: fewer where h is fixed, since m must not fall too low.
local LEVELS, LEVELS_WITH_FIXED_H = 8, 5

--- The rows of a problem start with its four methods, in this order; any others vary the tableaux.
local MERK3Q, MERK5, METHODS = 1, 3, 4

---@class Results
---@field files { name: string, text: string }[]
---@field rates Experiment[]
---@field inner_orders Experiment[]
---@field searches Search[]

---@param results Results
---@param name string
---@param figure Figure
local function draw(results, name, figure)
  table.insert(results.files, { name = name .. ".png", text = gnuplot.draw(figure, "png") })
end

--- A method that the paper did not run, in the setting of one that it did.
---@param row PublishedRate
---@param method string
---@param order integer
---@return PublishedRate
local function in_place_of(row, method, order)
  return {
    problem = row.problem,
    method = method,
    stage_order = order,
    final_order = order,
    m = row.m,
    largest_H = row.largest_H,
    points_in_fit = order == row.final_order and row.points_in_fit or nil,
  }
end

---@param problem string
---@param shown Experiment[]
---@return Figure
local function comparison(problem, shown)
  local curves, panels = {}, {}
  for i, experiment in ipairs(shown) do
    curves[i] = experiment.curve
  end
  for i, measure in ipairs({ "step", "slow_evals", "all_evals" }) do
    panels[i] = figures.compare(curves, measure)
  end
  return { title = problem, panels = panels, shares_key = true }
end

--- The two plots from which the paper reads its best m.
---@param experiment Experiment
---@return Figure
local function search_figure(experiment)
  local row, panels = experiment.row, {}
  for i, measure in ipairs({ "slow_evals", "all_evals" }) do
    local series = {}
    for k, m in ipairs(published.SEARCHED_SUBSTEPS) do
      local sweep = { step = row.largest_H, levels = LEVELS, substeps = m }
      local trials = figures.trials(curve.measure(experiment.subject, sweep), "best")
      series[k] = { title = "m = " .. m, points = figures.points(trials, measure) }
    end
    panels[i] = figures.panel(measure, series)
  end
  return { title = row.method .. " on " .. row.problem, panels = panels, shares_key = true }
end

---@param results Results
---@param problem string
local function remake(results, problem)
  local rows = experiments.rows(problem)
  table.insert(rows, METHODS + 1, in_place_of(rows[MERK5], "merk6", 6))
  table.insert(rows, METHODS + 2, in_place_of(rows[MERK3Q], "merk3", 3))
  local levels = math.type(rows[1].m) and LEVELS or LEVELS_WITH_FIXED_H
  experiments.run(rows, levels, function(done)
    local shown, curves = tablex.sub(done, 1, METHODS + 1), {}
    draw(results, "paper-" .. problem, comparison(problem, shown))
    tablex.insertvalues(results.rates, tablex.sub(done, 1, METHODS + 2))
    for i, experiment in ipairs(done) do
      local row = experiment.row
      curves[i] = experiment.curve
      if i <= #shown and math.type(row.m) then
        local search = curve.measure(experiment.subject, { step = row.largest_H, levels = LEVELS })
        table.insert(results.searches, { row = row, curve = search })
      end
      if problem == "one_directional" and row.method == "merk4" then
        draw(results, "paper-substeps", search_figure(experiment))
      elseif problem == "bidirectional" and row.published_rate and row.method ~= "mis_kw3" then
        table.insert(results.inner_orders, experiment)
      end
    end
    table.insert(results.files, { name = problem .. ".csv", text = report.runs_csv(curves) })
  end)
end

---@param folder string
local function main(folder)
  gnuplot.check()
  local results = { files = {}, rates = {}, inner_orders = {}, searches = {} }
  for _, problem in ipairs(published.PROBLEMS) do
    remake(results, problem)
  end
  draw(results, "headline", headline.figure())
  local markdown = table.concat({
    tables.rates(results.rates),
    tables.best_substeps(results.searches),
    tables.inner_orders(results.inner_orders),
  }, "\n")
  table.insert(results.files, { name = "tables.md", text = markdown })
  merkgen.write(results.files, folder)
  print(markdown .. "\nThe plots, these tables and every run are in " .. folder .. ".")
end

local _, mistake = failure.catch(main, assert(arg[1], "usage: paper/make.lua FOLDER"))
if mistake then
  io.stderr:write(tostring(mistake), "\n")
  os.exit(1)
end
