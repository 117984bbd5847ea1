"use strict";
// Users' text reaches the page only through textContent and fillText.
const byId = (id) => document.getElementById(id);
const { styles, runs } = JSON.parse(byId("data").textContent);
const PIXELS_PER_POINT = 1.7;
const ARROW = 56;
const canvas = byId("plane");
const view = { x: 0, y: 0, scale: 1 };
// The run that is stepped through, its states, and which of those is on show.
let run, states;
let index = 0;
let timer = null;
let pen, width, height, hovers, taken, marked;

function number(value, digits) {
  const rounded = digits > 20 ? 0 : Number(value.toFixed(digits));
  return String(rounded || Number(value.toPrecision(6))).replace("-", "−");
}
const length = (value) => number(value, run.places.length_places);
const slopeText = (value) => number(value, run.places.slope_places);
const pointText = ([x, y]) => `(${length(x)}, ${length(y)})`;
const symbol = (letter, kind, script) => [["math", letter], [kind, String(script)]];

// The plane

const onScreen = ([x, y]) =>
  [width / 2 + (x - view.x) * view.scale, height / 2 - (y - view.y) * view.scale];
const inPlane = (x, y) =>
  [view.x + (x - width / 2) / view.scale, view.y - (y - height / 2) / view.scale];
const visible = ([x, y]) => x >= 0 && x <= width && y >= 0 && y <= height;

function begin(element) {
  const ratio = window.devicePixelRatio;
  element.width = element.clientWidth * ratio;
  element.height = element.clientHeight * ratio;
  const context = element.getContext("2d");
  context.scale(ratio, ratio);
  context.lineJoin = "round";
  return context;
}

function paint(name, context = pen) {
  const style = styles[name];
  if (style.fill) { context.fillStyle = style.fill; context.fill(); }
  if (style.stroke) {
    context.strokeStyle = style.stroke;
    context.lineWidth = style.width * PIXELS_PER_POINT;
    context.setLineDash(style.dash.map((dash) => dash * PIXELS_PER_POINT));
    context.stroke();
  }
}

function strokes(name, paths, closed, context = pen) {
  context.beginPath();
  for (const path of paths) {
    path.forEach(([x, y], at) => (at ? context.lineTo(x, y) : context.moveTo(x, y)));
    if (closed) context.closePath();
  }
  paint(name, context);
}

function head(name, [x, y], [u, v], share) {
  const span = Math.hypot(u - x, v - y);
  if (span < 22) return;
  const [cos, sin] = [(u - x) / span, (v - y) / span];
  const tip = Math.min(span + 2, span * share + 5);
  pen.beginPath();
  for (const [along, side] of [[tip, 0], [tip - 11, 4.5], [tip - 8, 0], [tip - 11, -4.5]]) {
    pen.lineTo(x + along * cos - side * sin, y + along * sin + side * cos);
  }
  pen.fillStyle = styles[name].stroke;
  pen.fill();
}

function mark(name, form, at, radius, tip) {
  if (!visible(at)) return;
  const [[x, y], r] = [at, radius * PIXELS_PER_POINT];
  pen.beginPath();
  if (form === "dot") pen.arc(x, y, r, 0, 2 * Math.PI);
  if (form === "square") pen.rect(x - r, y - r, 2 * r, 2 * r);
  if (form === "cross") {
    for (const side of [r, -r]) { pen.moveTo(x - r, y - side); pen.lineTo(x + r, y + side); }
  }
  paint(name);
  if (name !== "crowd" && name !== "intersection") marked.push([x - r, y - r, x + r, y + r]);
  if (tip) hovers.push({ at, tip });
}

const overlaps = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

// Tries each turn from `angle`, in eighths of a circle. A label with no room is left out.
function label(name, anchors, spans, gap, angle, turns = [0, 1, -1, 2, -2, 3, -3, 4], overMarks = false) {
  const size = styles[name].size * PIXELS_PER_POINT + 1;
  const font = (kind) =>
    `${kind === "math" ? "italic" : ""} ${kind[0] === "s" ? 0.75 * size : size}px serif`;
  const widths = spans.map(([kind, text]) => { pen.font = font(kind); return pen.measureText(text).width; });
  const [wide, high] = [widths.reduce((a, b) => a + b) / 2 + 2, 0.6 * size];
  const facing = (value) => (gap ? Math.max(-1, Math.min(1, 2.4 * value)) : 0);
  // It covers marks only if it may, and no place is clear of them.
  const places = [...turns.map((turn) => [turn, false]), ...(overMarks ? [[0, true]] : [])];
  for (const [ax, ay] of anchors.filter(visible)) {
    for (const [turn, covers] of places) {
      const [cos, sin] = [Math.cos(angle + turn * 0.785), -Math.sin(angle + turn * 0.785)];
      const [x, y] = [ax + 2.4 * gap * cos + wide * facing(cos), ay + 2.4 * gap * sin + high * facing(sin)];
      const box = [x - wide, y - high, x + wide, y + high];
      const hits = (other) => overlaps(box, other);
      if (taken.some(hits) || (!covers && marked.some(hits))) continue;
      taken.push(box);
      if (overMarks) { pen.fillStyle = "#fffe"; pen.fillRect(box[0], box[1], 2 * wide, 2 * high); }
      let left = box[0] + 2;
      Object.assign(pen, { strokeStyle: "#fff", lineWidth: 3, fillStyle: styles[name].fill });
      pen.setLineDash([]);
      spans.forEach(([kind, text], at) => {
        const baseline = y + size * (0.3 + ({ sup: -0.36, sub: 0.2 }[kind] || 0));
        pen.font = font(kind);
        pen.strokeText(text, left, baseline);
        pen.fillText(text, left, baseline);
        left += widths[at];
      });
      return;
    }
  }
}

// A whole line, however far the view has moved from the point that names it.
function across([x, y], [cos, sin]) {
  const middle = (view.x - x) * cos + (view.y - y) * sin;
  const reach = (width + height) / view.scale;
  return [middle - reach, middle + reach].map((t) => onScreen([x + t * cos, y + t * sin]));
}

function drawItem(item) {
  if (item.points) {
    item.points.forEach((point, at) =>
      mark(item.style, item.form, onScreen(point), item.radii[at], item.tips[at] || pointText(point)));
    return;
  }
  const whole = ([a, b]) => {
    const span = Math.hypot(b[0] - a[0], b[1] - a[1]);
    return across(a, [(b[0] - a[0]) / span, (b[1] - a[1]) / span]);
  };
  const paths = item.paths.map((path) => (item.style === "line" ? whole(path) : path.map(onScreen)));
  strokes(item.style, paths, item.closed);
  if (item.heads === "end" && paths[0].length > 1) head(item.style, ...paths[0], 1);
}

// The runs on the same demand points as this one, which is among them.
const comparable = () => runs.filter((other) => other.ground === run.ground && other.walk.length);

function drawOthers() {
  pen.globalAlpha = 0.45;
  for (const other of comparable().filter((other) => other !== run)) {
    const points = other.walk.map(([, x, y]) => onScreen([x, y]));
    strokes(other.series, [points]);
    other.walk.forEach(([r, x, y], i) => hovers.push({ at: points[i], tip: `${other.name}: x(${r}) = ${pointText([x, y])}` }));
  }
  pen.globalAlpha = 1;
}

function drawWalk(state) {
  const points = run.walk.map(([, x, y]) => onScreen([x, y]));
  const reached = run.walk.findIndex(([r]) => r === state.r);
  // What lies ahead is faint, but no fainter than the other runs.
  pen.globalAlpha = runs.length > 1 ? 0.8 : 0.25;
  strokes(run.series, [points.slice(reached)]);
  pen.globalAlpha = 1;
  strokes(run.series, [points.slice(0, reached + 1)]);
  points.forEach((at, i) => {
    const [r, x, y, value] = run.walk[i];
    if (!visible(at)) return;
    hovers.push({ at, r, tip: `x(${r}) = ${pointText([x, y])}\nF = ${number(value, run.places.value_places)}` });
    const roomy = !i || Math.hypot(at[0] - points[i - 1][0], at[1] - points[i - 1][1]) > 8;
    if (i <= reached && roomy) mark("walk point", "dot", at, 1.6);
    if (i && i <= reached) head(run.series, points[i - 1], at, 0.5);
  });
}

// Long enough that neighbouring tips have a line of type between them, if the picture has room.
function arrowLength(slopes) {
  const headings = slopes.map(([k]) => run.directions[k - 1]);
  const gaps = headings.slice(1).map(([x, y], at) => Math.hypot(x - headings[at][0], y - headings[at][1]));
  return Math.max(ARROW, Math.min(34 / Math.min(...gaps), 0.3 * Math.min(width, height)));
}

// Each slope stands at the tip of its own arrow or nowhere, the steepest first; the table has all.
function drawArrows(state, here) {
  const reach = arrowLength(state.slopes);
  const arrows = [...state.slopes].sort((a, b) => (b[0] === state.k) - (a[0] === state.k) || a[1] - b[1]);
  const turns = arrows.length > 8 ? [0] : [0, -1, 1, -2, 2];
  return arrows.map(([k, slope]) => {
    const [[cos, sin], chosen] = [run.directions[k - 1], k === state.k];
    const out = (distance) => [here[0] + distance * cos, here[1] - distance * sin];
    strokes(chosen ? "chosen" : "direction", [[here, out(reach - 4)]]);
    head(chosen ? "chosen" : "direction", here, out(reach), 1);
    for (let distance = 0; distance <= reach; distance += 4) {
      const [x, y] = out(distance);
      taken.push([x - 2, y - 2, x + 2, y + 2]);
    }
    hovers.push({ at: out(reach), tip: `slope along ${run.letter}${k}: ${slope}` });
    const short = Math.abs(slope) < 100 ? number(slope, run.places.slope_places - 2) : number(slope, 0);
    const spans = [...symbol(run.letter, "sub", k), ["plain", `: ${short}`]];
    return [chosen ? "walk label" : "small label", [out(reach)], spans, 3, Math.atan2(sin, cos), turns, true];
  });
}

function drawIteration(state) {
  const here = onScreen(state.x);
  const met = state.s.flatMap((rank, j) => (rank % 1 ? [] : [across(state.x, run.directions[j])]));
  strokes("line met", met.concat(state.candidates.map(([j, , , z]) => across(z, run.directions[j - 1]))));
  const labels = drawArrows(state, here);
  if (state.longMove) {
    const end = onScreen(state.longMove.to);
    strokes("long move", [[here, end]]);
    mark("winner", "dot", end, 1.8);
    labels.push(["walk label", [end], symbol("x", "sup", `(${state.r + 1})`), 4, 2.4]);
  }
  labels.push(["walk label", [here], symbol("x", "sup", `(${state.r})`), 5, 2.4]);
  const spots = [here, ...state.candidates.map(([, , , z]) => onScreen(z))];
  for (const [j, , , z, distance, won] of state.candidates) {
    const [x, y] = onScreen(z);
    const tip = `z${state.k},${j} = ${pointText(z)}\ndistance ${length(distance)}`;
    mark(won ? "winner" : "candidate", "square", [x, y], 2.2, tip);
    // Among marks that run together, a label could be any one's.
    const crowded = spots.some(([u, v]) => Math.hypot(u - x, v - y) > 1e-6 && Math.hypot(u - x, v - y) < 22);
    if (!crowded) labels.push(["label", [[x, y]], symbol("z", "sub", `${state.k},${j}`), 3.5, 0.8]);
  }
  mark("winner", "dot", here, 2.4);
  labels.forEach((parts) => label(...parts));
}

function drawRulers() {
  const rough = 110 / view.scale;
  const power = Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * 10 ** power).find((size) => size >= rough);
  const [low, high] = [inPlane(0, height), inPlane(width, 0)];
  Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: "#555" });
  for (const axis of [0, 1]) {
    for (let i = 0, first = Math.ceil(low[axis] / step); i < 40 && (first + i) * step < high[axis]; i++) {
      const value = (first + i) * step;
      const [x, y] = onScreen([value, value]);
      pen.fillRect(...(axis ? [0, y, 6, 1] : [x, height - 6, 1, 6]));
      pen.fillText(number(value, Math.max(0, -power)), ...(axis ? [9, y + 4] : [x + 3, height - 7]));
    }
  }
}

function draw() {
  [pen, width, height] = [begin(canvas), canvas.clientWidth, canvas.clientHeight];
  [hovers, taken, marked] = [[], [], []];
  const state = states[index];
  const inFront = (item) => ["wrong", "wrong point", "right"].includes(item.style);
  run.items.filter((item) => !inFront(item)).forEach(drawItem);
  drawOthers();
  if (state) { drawWalk(state); drawIteration(state); }
  run.items.filter(inFront).forEach(drawItem);
  for (const { style, anchors, text, gap, angle } of run.labels) {
    label(style, anchors.map(onScreen), text, gap, angle);
  }
  drawRulers();
  canvas.dataset.scale = view.scale;
}

function fit(points, padding) {
  const range = (axis) => points.reduce(
    ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])], [Infinity, -Infinity]);
  const [[left, right], [bottom, top]] = [range(0), range(1)];
  const scale = Math.min(canvas.clientWidth / (right - left), canvas.clientHeight / (top - bottom));
  Object.assign(view, { x: (left + right) / 2, y: (bottom + top) / 2 });
  if (Number.isFinite(scale) && scale > 0) view.scale = scale / padding;
  draw();
}

function zoom(factor, x = width / 2, y = height / 2) {
  const [u, v] = inPlane(x, y);
  const times = view.scale * factor * (run.window[2] - run.window[0]) / width;
  if (factor > 1 ? times > 1e9 : times < 0.01) return;
  Object.assign(view, { x: u + (view.x - u) / factor, y: v + (view.y - v) / factor, scale: view.scale * factor });
  draw();
}

// The panel

function fillTable(id, rows) {
  byId(id).hidden = !rows.length;
  byId(id).tBodies[0].replaceChildren(...rows.map(([chosen, ...cells]) => {
    const row = document.createElement("tr");
    row.className = chosen ? "chosen" : "";
    cells.forEach((cell) => row.insertCell().append(cell));
    return row;
  }));
}

function bar(share) {
  const element = document.createElement("div");
  element.className = share < 0 ? "bar down" : "bar";
  element.style.cssText = `width: ${50 * Math.abs(share)}%; margin-left: ${50 + 50 * Math.min(share, 0)}%`;
  return element;
}

function outcome(state, atFault) {
  const direction = `${run.letter}${state.k}`;
  const [, slope] = state.slopes.find(([k]) => k === state.k) ?? [];
  if (atFault && !state.end) {
    const onward = slope === state.u ? `the steepest direction is ${direction}` : `${direction} descends`;
    return `This is the last step that holds. From here ${state.k ? onward : "the walk should stop"}.`;
  }
  if (!state.end) {
    const to = state.longMove ? `${pointText(state.longMove.to)}, across ${state.longMove.across}` : "the nearest candidate";
    const reason = run.method === "paper" ? `Step 5: u = ${slopeText(state.u)}` : `The slope is ${slopeText(slope)}`;
    return `${reason} < 0, so move along ${direction} to ${to}.`;
  }
  const why = state.u === null ? "J is empty" : `u = ${slopeText(state.u)}`;
  return `Stop: ${why}. The optimal set is the ${state.end.kind} ${state.end.vertices.map(pointText).join(", ")}.`;
}

const longest = () => Math.max(...comparable().map((other) => other.walk.at(-1)[0]));

function drawDescent(state) {
  const element = byId("descent");
  const context = begin(element);
  const [high, low] = [Math.max(...comparable().map(({ walk }) => walk[0][3])), Math.min(...comparable().map(({ walk }) => walk.at(-1)[3]))];
  const steps = longest();
  const place = (r, value) => [
    6 + (element.clientWidth - 12) * (r / steps || 0),
    6 + (element.clientHeight - 12) * ((high - value) / (high - low) || 0),
  ];
  for (const { series, walk } of comparable()) {
    strokes(series, [walk.map(([r, , , value]) => place(r, value))], false, context);
  }
  context.fillStyle = styles[run.series].stroke;
  context.beginPath();
  context.arc(...place(state.r, state.F), 4, 0, 2 * Math.PI);
  context.fill();
}

function listRuns() {
  const samples = runs.map(() => document.createElement("canvas"));
  fillTable("runs", runs.length < 2 ? [] : runs.map((other, at) => {
    const button = Object.assign(document.createElement("button"), { textContent: other.name, title: other.name });
    button.onclick = () => { choose(other); showIteration(other.opening); };
    return [other === run, samples[at], button, other.method, other.walk.at(-1)?.[0] ?? "", other.verdict];
  }));
  samples.forEach((sample, at) => runs[at].walk.length && strokes(runs[at].series, [[[0, 5], [28, 5]]], false, begin(sample)));
}

// Everything that stays the same from step to step. The view stays too, if the points do.
function choose(chosen) {
  if (timer) togglePlay();
  const samePoints = run?.ground === chosen.ground;
  [run, states, index] = [chosen, chosen.states, 0];
  const texts = {
    title: run.title, summary: run.summary, word: run.verdict, notes: run.notes,
    heading: run.method ? "No iteration holds" : "No walk was judged",
    link: "", x: "", s: "", value: "", outcome: "",
  };
  for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
  byId("findings").replaceChildren(...run.findings.map((textContent) => Object.assign(document.createElement("li"), { textContent })));
  byId("verdict").className = run.verdict.startsWith("verified,") ? "partly" : run.verdict;
  for (const id of ["back", "play", "forward", "slider", "zoom-walk", "zoom-step"]) byId(id).disabled = !states.length;
  for (const id of ["slopes", "candidates", "missing"]) byId(id).hidden = true;
  byId("slider").max = Math.max(0, states.length - 1);
  begin(byId("descent"));
  listRuns();
  if (samePoints) draw(); else actions["zoom-all"]();
}

function show(wanted, linked = true) {
  index = Math.max(0, Math.min(states.length - 1, wanted));
  const state = states[index];
  if (!state) return;
  const atFault = run.fault && index === states.length - 1;
  const texts = {
    heading: `Iteration r = ${state.r}`,
    link: `r = ${state.r} of ${states.at(-1).r}`,
    x: pointText(state.x),
    s: `[${state.s.join(", ")}]`,
    value: number(state.F, run.places.value_places),
    outcome: outcome(state, atFault),
  };
  for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
  byId("outcome").className = atFault ? "fault" : "";
  const link = runs.length > 1 ? `#run=${runs.indexOf(run) + 1}&r=${state.r}` : `#r=${state.r}`;
  byId("link").href = link;
  byId("slider").value = index;
  byId("back").disabled = index === 0;
  byId("forward").disabled = index === states.length - 1;
  const steepest = Math.max(...state.slopes.map(([, slope]) => Math.abs(slope))) || 1;
  fillTable("slopes", state.slopes.map(([k, slope]) => [k === state.k, k, slopeText(slope), bar(slope / steepest)]));
  fillTable("candidates", state.candidates.map(([j, sign, rank, z, distance, won]) =>
    [won, j, sign > 0 ? "+1" : "−1", rank, pointText(z), length(distance)]));
  // Browsers limit how often the address may change, so playing changes it only on stopping.
  // In a notebook's frame there is no address to change.
  if (linked && !timer && location.protocol !== "about:") history.replaceState(null, "", link);
  if (linked) byId("missing").hidden = true;
  if (!visible(onScreen(state.x))) [view.x, view.y] = state.x;
  draw();
  drawDescent(state);
}

// The controls

function showIteration(r, linked = true) {
  const at = states.findIndex((state) => state.r >= r);
  show(at < 0 ? states.length : at, linked);
  if (!states.length) return;
  const last = states.at(-1).r;
  const why = r > last
    ? `There is no step ${r}: the ${run.fault ? "last that holds" : "last"} is ${last}.`
    : `Step ${r} was left out of this page; render it with --at ${r}.`;
  byId("missing").textContent = `${why} This is step ${states[index].r}.`;
  byId("missing").hidden = states[index].r === r;
}

function followLink() {
  const [, number, r] = /^#(?:run=(\d+)&?)?(?:r=(\d+))?$/.exec(location.hash) ?? [];
  const linked = runs[number - 1] ?? runs.find((other) => other.fault) ?? runs[0];
  if (linked !== run) choose(linked);
  showIteration(r ? Number(r) : run.opening, false);
}

function togglePlay() {
  const advance = () => { show(index + 1); if (index >= states.length - 1) togglePlay(); };
  if (!timer && index === states.length - 1) index = 0;
  timer = timer ? clearInterval(timer) : setInterval(advance, Math.max(40, Math.min(800, 15000 / states.length)));
  byId("play").textContent = timer ? "Pause" : "Play";
  show(index);
}

const actions = {
  back: () => show(index - 1),
  forward: () => show(index + 1),
  play: togglePlay,
  "zoom-in": () => zoom(1.6),
  "zoom-out": () => zoom(1 / 1.6),
  "zoom-all": () => fit([run.window.slice(0, 2), run.window.slice(2)], 1),
  "zoom-walk": () => fit(comparable().flatMap(({ walk }) => walk.map(([, x, y]) => [x, y])), 1.4),
  "zoom-step": () => {
    const { x, candidates, longMove } = states[index];
    fit([x, longMove?.to ?? x, ...candidates.map(([, , , z]) => z)], 1.8);
  },
};
const keys = {
  ArrowLeft: actions.back, ArrowRight: actions.forward, Home: () => show(0), End: () => show(states.length),
  " ": togglePlay, "+": actions["zoom-in"], "=": actions["zoom-in"], "-": actions["zoom-out"], 0: actions["zoom-all"],
};
for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
byId("slider").oninput = (event) => { byId("missing").hidden = true; show(Number(event.target.value), false); };
byId("slider").onchange = () => show(index);
byId("descent").onclick = (event) =>
  states.length && showIteration(Math.min(states.at(-1).r, Math.round(longest() * event.offsetX / event.target.clientWidth)));
document.onkeydown = (event) => {
  const ownKey = event.key === " " && event.target.tagName === "BUTTON";
  if (!keys[event.key] || ownKey || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  keys[event.key]();
};

function hovered(event) {
  const distance = ({ at }) => Math.hypot(at[0] - event.offsetX, at[1] - event.offsetY);
  const near = hovers.filter((spot) => distance(spot) < 9).sort((a, b) => distance(a) - distance(b));
  return near.filter((spot) => distance(spot) < distance(near[0]) + 0.5).slice(0, 3);
}

let dragged = 0;
canvas.onpointerdown = (event) => { dragged = 0; canvas.setPointerCapture(event.pointerId); };
canvas.onpointermove = (event) => {
  const [spots, tip] = [event.buttons ? [] : hovered(event), byId("tip")];
  if (event.buttons) {
    dragged += Math.hypot(event.movementX, event.movementY);
    view.x -= event.movementX / view.scale;
    view.y += event.movementY / view.scale;
    draw();
  }
  tip.hidden = !spots.length;
  tip.textContent = spots.map((spot) => spot.tip).join("\n");
  tip.style.left = `${Math.min(event.offsetX + 14, width - tip.offsetWidth)}px`;
  tip.style.top = `${Math.min(event.offsetY + 14, height - tip.offsetHeight)}px`;
};
canvas.onpointerleave = () => { byId("tip").hidden = true; };
canvas.onclick = (event) => {
  const spot = hovered(event).find(({ r }) => r !== undefined);
  if (spot && dragged < 4) showIteration(spot.r);
};
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(Math.exp(-event.deltaY / 400), event.offsetX, event.offsetY);
}, { passive: false });
window.onresize = () => (states.length ? show(index, false) : draw());
window.onhashchange = followLink;

followLink();
