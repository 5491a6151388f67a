--- Draws a Figure with gnuplot, as SVG or PNG, or many as an animated GIF.
local failure = require("merkgen.failure")
local shell = require("merkgen.tools.shell")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")
local workspace = require("merkgen.tools.workspace")

local gnuplot = {}

---@alias PlotFormat "svg"|"png"|"gif"

---@class Figure
---@field title string?
---@field panels Panel[]
---@field shares_key boolean? the panels then stand in one row, above the key of the first

---@class Panel it has either series or a map
---@field title string?
---@field x string the label of the axis
---@field y string
---@field logarithmic boolean? on both axes
---@field logarithmic_x boolean? on that axis alone
---@field series PlotLine[]?
---@field map ColourMap?

---@class PlotLine
---@field title string?
---@field points number[][] each { x, y }
---@field style integer? which colour and marker; by default its place in the list
---@field look "line"|"marked"|"dashed"|"rings"|nil "marked" by default

---@class ColourMap
---@field rows number[][] from the first y to the last, each from the first x to the last
---@field x number[] the first and the last
---@field y number[]
---@field label string of the colour scale
---@field square boolean? whether x and y have the same scale

--- The palette of Okabe and Ito, which colour-blind readers can tell apart, with its yellow, too
--- pale for lines, replaced by grey. Markers and dashes differ too.
local COLOURS =
  { "#0072B2", "#D55E00", "#009E73", "#000000", "#E69F00", "#CC79A7", "#56B4E9", "#888888" }
local FILLED_MARKERS, OPEN_MARKERS = { 7, 5, 9, 13, 11, 15, 2, 1 }, { 6, 4, 8, 12, 10, 14, 2, 1 }

--- Nine samples of viridis, by van der Walt and Smith, whose lightness rises evenly.
local COLOUR_SCALE = '0 "#440154", 1 "#472d7b", 2 "#3b528b", 3 "#2c728e", 4 "#21918c", '
  .. '5 "#28ae80", 6 "#5ec962", 7 "#addc30", 8 "#fde725"'

--- For values of both signs: Brewer's RdBu, from blue through white at 0 to red.
local DIVERGING_SCALE = '0 "#2166ac", 1 "#4393c3", 2 "#92c5de", 3 "#d1e5f0", 4 "#f7f7f7", '
  .. '5 "#fddbc7", 6 "#f4a582", 7 "#d6604d", 8 "#b2182b"'

--- A sign counts if it reaches this share of the other's size.
local LEAST_SIGN = 0.1

local GRID = 'set grid lt 1 lc rgb "#e4e4e4"'

---@type table<PlotFormat, string>
local TERMINALS = { svg = "svg", png = "pngcairo", gif = "gif animate delay 6 loop 0" }
local SINGLE_SIZE, PANEL_SIZE, ROW_SIZE = { 900, 540 }, { 620, 460 }, { 1200, 470 }
local FRAME_SIZE, FRAME_PANEL_SIZE = { 640, 480 }, { 480, 400 }

local SHARED_KEY = "set bmargin %d; set key at screen 0.5, 0.02 center bottom maxrows %d width 2"
local KEY_COLUMNS = 6

local LINEAR = 'unset logscale; set format xy "%g"; set autoscale xy; set autoscale xfix'
local LOGARITHMIC_X = '; set logscale x; set format x "10^{%T}"'
local LOGARITHMIC =
  'set logscale xy; set format xy "10^{%%T}"; unset mytics; set xrange %s; set yrange %s'

--- Ends with a Failure if gnuplot is not there, so that long work need not come first.
function gnuplot.check()
  if shell.capture("gnuplot --version").missing then
    local advice = "install it (on Debian: apt install gnuplot-nox)"
    failure.raise(nil, "cannot find gnuplot, which draws the plots; %s", advice)
  end
end

--- Octal escapes keep gnuplot from seeing a quote, a `command` or a @macro in the text. It would
--- take a digit as part of the escape before it, so digits are escaped too.
---@param words string
---@return string
local function quote(words)
  local escaped = text.excerpt(words, 100):gsub("[\"'`@\\%d]", function(character)
    return ("\\%03o"):format(character:byte())
  end)
  return '"' .. escaped .. '"'
end

---@param name string
---@param rows number[][]
---@return string
local function data_block(name, rows)
  local lines = {}
  for i, row in ipairs(rows) do
    lines[i] = ("%.15g "):rep(#row):format(table.unpack(row))
  end
  return ("%s << END\n%s\nEND"):format(name, table.concat(lines, "\n"))
end

---@param series PlotLine
---@param style integer
---@return string
local function appearance(series, style)
  local index = (style - 1) % #COLOURS + 1
  local looks = {
    line = ("lines lw 2 dt %d"):format((style - 1) // #COLOURS + 1),
    marked = ("linespoints lw 2 ps 0.9 pt %d"):format(FILLED_MARKERS[index]),
    dashed = ("linespoints lw 2 ps 0.9 dt 2 pt %d"):format(OPEN_MARKERS[index]),
    rings = "points lw 1.5 ps 2.2 pt 6",
  }
  return ('with %s lc rgb "%s"'):format(looks[series.look or "marked"], COLOURS[index])
end

---@param panel Panel
---@return string
local function plot_series(panel)
  local plots, data = {}, {}
  for i, series in ipairs(panel.series) do
    if #series.points > 0 then
      local title = series.title and "title " .. quote(series.title) or "notitle"
      plots[#plots + 1] = ("$series%d %s %s"):format(
        i,
        appearance(series, series.style or i),
        title
      )
      data[#data + 1] = data_block("$series" .. i, series.points)
    end
  end
  if #plots == 0 then
    return "plot [1:10] [1:10] NaN notitle"
  end
  data[#data + 1] = GRID .. "; set tics in; set size noratio"
  return table.concat(data, "\n") .. "\nplot " .. table.concat(plots, ", ")
end

--- The values go in a binary file, which is many times quicker than text.
---@param map ColourMap
---@param folder Workspace
---@param name string for that file
---@return string
local function plot_map(map, folder, name)
  local width, height = #map.rows[1], #map.rows
  local format = ("d"):rep(width)
  folder:write(
    name,
    table.concat(tablex.imap(function(row)
      return format:pack(table.unpack(row))
    end, map.rows))
  )
  -- An image needs two pixels each way.
  if width < 2 or height < 2 then
    failure.raise(nil, "a plot needs at least two points along each axis")
  end
  local dx, dy = (map.x[2] - map.x[1]) / (width - 1), (map.y[2] - map.y[1]) / (height - 1)
  local template = 'plot "%s" binary array=(%d,%d) format="%%float64" dx=%.17g dy=%.17g%s '
    .. "origin=(%.17g,%.17g) with image notitle"
  local bottom, flip = math.min(map.y[1], map.y[2]), dy < 0 and " flipy" or ""
  return table.concat({
    "unset grid; set autoscale yfix; set tics out",
    "set cblabel " .. quote(map.label) .. " noenhanced",
    map.square and "set size ratio -1" or "set size noratio",
    template:format(name, width, height, dx, math.abs(dy), flip, map.x[1], bottom),
  }, "\n")
end

--- A logarithmic range with some room round the points, and with two powers of ten to label.
---@param panel Panel
---@param axis 1|2
---@return string
local function log_range(panel, axis)
  local least, most = math.huge, 0
  for _, series in ipairs(panel.series) do
    for _, point in ipairs(series.points) do
      least, most = math.min(least, point[axis]), math.max(most, point[axis])
    end
  end
  local low, high = math.log(math.min(least, 1e300), 10), math.log(math.max(most, 1e-300), 10)
  if math.floor(high + 0.01) <= math.ceil(low - 0.01) then
    low, high = math.floor(low + 0.01), math.ceil(high - 0.01)
  end
  local room = 0.04 * math.max(high - low, 1)
  return most > 0 and ("[%g:%g]"):format(10 ^ (low - room), 10 ^ (high + room)) or "[1:10]"
end

---@param panel Panel
---@param folder Workspace
---@param name string for a file of its data
---@param setting string? a command that comes just before the plot
---@return string
local function plot_panel(panel, folder, name, setting)
  return table.concat({
    ("set title %s noenhanced"):format(quote(panel.title or "")),
    ("set xlabel %s noenhanced"):format(quote(panel.x)),
    ("set ylabel %s noenhanced"):format(quote(panel.y)),
    panel.logarithmic and LOGARITHMIC:format(log_range(panel, 1), log_range(panel, 2))
      or LINEAR .. (panel.logarithmic_x and LOGARITHMIC_X or ""),
    setting or "",
    panel.map and plot_map(panel.map, folder, name) or plot_series(panel),
  }, "\n")
end

---@param figure Figure
---@return integer rows
---@return integer columns
local function layout_of(figure)
  local columns = figure.shares_key and #figure.panels or math.min(2, #figure.panels)
  return math.ceil(#figure.panels / columns), columns
end

---@param figure Figure
---@param format PlotFormat
---@return string
local function opening(figure, format)
  local rows, columns = layout_of(figure)
  local panel = format == "gif" and FRAME_PANEL_SIZE or PANEL_SIZE
  local size = figure.shares_key and ROW_SIZE
    or #figure.panels == 1 and (format == "gif" and FRAME_SIZE or SINGLE_SIZE)
    or { panel[1] * columns, panel[2] * rows }
  local terminal = 'set terminal %s size %d,%d font "sans,%d" background "white"'
  local key_rows = math.ceil(#(figure.panels[1].series or {}) / KEY_COLUMNS)
  local font_size = format == "svg" and 14 or 11
  return table.concat({
    "set encoding utf8",
    terminal:format(TERMINALS[format], size[1], size[2], font_size),
    'set output "picture"',
    GRID .. "; set tics nomirror",
    "set key Left reverse samplen 2 noenhanced",
    figure.shares_key and SHARED_KEY:format(5 + key_rows, key_rows) or "set key outside right top",
  }, "\n")
end

---@param figure Figure
---@param plots string[] the commands for each of its panels
---@return string
local function page(figure, plots)
  local rows, columns = layout_of(figure)
  local title = figure.title and "title " .. quote(figure.title) .. " noenhanced" or ""
  local body = table.concat(plots, figure.shares_key and "\nunset key\n" or "\n")
  return ("set multiplot layout %d,%d %s\n%s\nunset multiplot"):format(rows, columns, title, body)
end

---@param folder Workspace
---@param parts string[] of the script
---@return string bytes
local function run(folder, parts)
  folder:write("script", table.concat(parts, "\n") .. "\nunset output\n")
  local exit = shell.capture(folder:command({ "gnuplot", "--default-settings", "script" }))
  local picture = exit.ok and folder:take("picture")
  if not picture then
    failure.raise(nil, "gnuplot could not draw the plot:\n%s", exit.output)
  end
  return picture
end

--- Widens a range to hold the values that a panel shows. It passes over NaN.
---@param range number[]?
---@param panel Panel
---@return number[] range
local function widen(range, panel)
  local low, high = table.unpack(range or { math.huge, -math.huge })
  for _, row in ipairs(panel.map and panel.map.rows or {}) do
    low, high = math.min(low, table.unpack(row)), math.max(high, table.unpack(row))
  end
  for _, line in ipairs(panel.series or {}) do
    for _, point in ipairs(line.points) do
      low, high = math.min(low, point[2]), math.max(high, point[2])
    end
  end
  return { low, high }
end

--- The command that sets a map's colours, or the y axis of lines, for a range of values.
---@param range number[]
---@param is_map boolean
---@return string
function gnuplot.scale(range, is_map)
  local low, high = range[1], range[2]
  if not (high - low < math.huge and low <= high) then
    low, high = 0, 0
  end
  local diverges = is_map and math.min(-low, high) > LEAST_SIGN * math.max(-low, high)
  if diverges then
    low, high = math.min(low, -high), math.max(-low, high)
  end
  local room = high > low and (is_map and 0 or 0.05) * (high - low)
    or math.max(math.abs(low) / 100, low == 0 and 1 or 0)
  local ends = ("range [%.17e:%.17e]"):format(low - room, high + room)
  local palette = ("set palette defined (%s)"):format(diverges and DIVERGING_SCALE or COLOUR_SCALE)
  return is_map and palette .. "; set cb" .. ends or "set y" .. ends
end

---@param figure Figure
---@param format PlotFormat
---@return string bytes
function gnuplot.draw(figure, format)
  local folder <close> = workspace.new()
  local plots = {}
  for i, panel in ipairs(figure.panels) do
    plots[i] =
      plot_panel(panel, folder, "map" .. i, panel.map and gnuplot.scale(widen(nil, panel), true))
  end
  local picture = run(folder, { opening(figure, format), page(figure, plots) })
  -- gnuplot leaves > in a label as it is, and XML forbids that after ]].
  return format == "svg" and (picture:gsub("%]%]>", "]]&gt;")) or picture
end

--- Each panel keeps one scale through all the frames.
---@param next_frame fun(): Figure? all with the same panels
---@return string bytes of a GIF
function gnuplot.animate(next_frame)
  local folder <close> = workspace.new()
  local parts, ranges, are_maps = {}, {}, {}
  for figure in next_frame do
    local plots = {}
    parts[1] = parts[1] or opening(figure, "gif")
    for i, panel in ipairs(figure.panels) do
      ranges[i], are_maps[i] = widen(ranges[i], panel), panel.map ~= nil
      plots[i] = plot_panel(panel, folder, ("map%d-%d"):format(i, #parts), "eval scale" .. i)
    end
    parts[#parts + 1] = page(figure, plots)
  end
  for i, range in ipairs(ranges) do
    parts[1] = ("%s\nscale%d = '%s'"):format(parts[1], i, gnuplot.scale(range, are_maps[i]))
  end
  return run(folder, parts)
end

return gnuplot
