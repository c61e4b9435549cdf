// The bar, the drawer, and the conversation with the server.

const TASKS = {
  add: {title: "Add a level", lists: ["To which action?", "Start from a copy of"]},
  change: {title: "Change a level", lists: ["Of which action?", "Level"]},
  assume: {title: "Change an assumption", lists: [], staysOpen: true},
  weigh: {title: "Stakeholders’ weights", lists: ["Weights of"], staysOpen: true},
  history: {title: "History"},
};
const UNREACHABLE = "The workshop is not answering. Every change shown here is saved: " +
  "run the same command again, and then try once more.";

const taskButtons = [...document.querySelectorAll("#ws-buttons [data-task]")];
let state = JSON.parse(part("state").textContent);
let task = null;
let entry = null; // the position in state.menu of the form that is drawn
let pending = Promise.resolve();
let changing = false;

async function ask(route, details = {}) {
  document.body.classList.add("ws-busy");
  try {
    const response = await fetch(route, {
      method: "POST",
      headers: {"Content-Type": "application/json"},
      body: JSON.stringify({revision: state.revision, ...details}),
    });
    if (response.ok) return await response.json();
    const tooMuch = response.status === 413;
    return {problems: [tooMuch ? "That is too much text." : "That did not work. Nothing was changed."]};
  } catch {
    return {problems: [UNREACHABLE]};
  } finally {
    document.body.classList.remove("ws-busy");
  }
}

// One request at a time, so that each is made against the state that the last one left.
function inTurn(work) {
  pending = pending.then(work).catch(reportError);
  return pending;
}

// A second click, while the first is still being worked out, must not count as another change.
function once(work) {
  if (changing) return;
  changing = true;
  inTurn(work).finally(() => { changing = false; });
}

function tell(text, isProblem = false) {
  part("news").textContent = text;
  part("news").classList.toggle("problem", isProblem);
}

function adopt(answer) {
  state = answer.state;
  leslie.replace(answer.content);
  if (answer.weights !== undefined) leslie.useWeights(answer.weights);
  drawState();
  tell(answer.problems?.join(" ") ?? answer.message, Boolean(answer.problems));
}

function drawState() {
  const {changes, position} = state;
  for (const [name, description] of [["undo", changes[position - 1]], ["redo", changes[position]]]) {
    // Not `disabled`, which would drop the keyboard's focus.
    part(name).setAttribute("aria-disabled", description === undefined);
    part(name).title = description ?? `Nothing to ${name}`;
  }
  for (const button of taskButtons) {
    const name = button.dataset.task;
    button.hidden = name !== "history" && !state.menu.some(one => one.task === name);
  }
  const focused = part("history").contains(document.activeElement);
  part("history").replaceChildren(...["The study as it began", ...changes].map((text, step) => {
    const button = make("button", {type: "button", onclick: () => goTo(() => step)}, text);
    if (step === position) button.setAttribute("aria-current", "step");
    const note = step === position ? "Shown now" : step > position ? "Undone" : "";
    return make("li", {className: step > position ? "ws-undone" : ""}, button,
      make("span", {className: "hint"}, note));
  }));
  if (focused) part("history").querySelector("[aria-current]").focus();
}

// The entry that agrees with most of `wanted`, and is otherwise the usual one.
function pick(wanted) {
  const entries = state.menu.filter(one => one.task === task);
  for (let depth = wanted.length; ; depth--) {
    const alike = entries.filter(one => agrees(one, wanted.slice(0, depth)));
    if (!alike.length) continue;
    const first = alike.filter(one => one.choices[0] === alike[0].choices[0]);
    return first.find(one => one.usual) ?? first[0];
  }
}

const agrees = (one, choices) => choices.every((choice, depth) => one.choices[depth] === choice);

function drawLists(chosen) {
  const focused = document.activeElement?.id;
  part("lists").replaceChildren(...TASKS[task].lists.map((caption, depth) => {
    const above = chosen.choices.slice(0, depth);
    const entries = state.menu.filter(one => one.task === task && agrees(one, above));
    const names = [...new Set(entries.map(one => one.choices[depth]))];
    const id = `ws-list-${depth}`;
    const list = make("select", {id}, ...names.map(name => new Option(name, name)));
    list.value = chosen.choices[depth];
    list.onchange = () => {
      const wanted = [...above, list.value];
      inTurn(() => load(wanted));
    };
    return make("div", {className: "ws-field"}, make("label", {htmlFor: id}, caption), list);
  }));
  if (focused?.startsWith("ws-list-")) document.getElementById(focused)?.focus();
}

async function load(wanted, again = false) {
  if (!TASKS[task]?.lists) return;
  const chosen = pick(wanted);
  const answer = await ask("form", {entry: state.menu.indexOf(chosen)});
  if (answer.state) {
    adopt({...answer, problems: undefined, message: "Brought up to date with another window."});
    return load(wanted);
  }
  if (chosen.task !== task) return;
  if (!answer.form) {
    show(null);
    return tell(answer.problems.join(" "), true);
  }
  const focused = document.activeElement?.id;
  entry = state.menu.indexOf(chosen);
  drawLists(chosen);
  drawForm(answer.form, again);
  part("form").hidden = false;
  if (again && focused?.startsWith("ws-box-")) {
    (task === "weigh" ? boxes[0].control : document.getElementById(focused))?.focus();
  }
}

// The report grows longer as it narrows, and what the room is looking at must stay put.
function makeRoom(forDrawer) {
  const held = [...document.querySelectorAll("#table, #report > section")].findLast(
    one => one.getBoundingClientRect().top < innerHeight / 3 && one.getBoundingClientRect().bottom > 0);
  const top = held?.getBoundingClientRect().top;
  document.body.classList.toggle("ws-open", forDrawer);
  if (held && scrollY) scrollBy({top: held.getBoundingClientRect().top - top, behavior: "instant"});
}

function show(name) {
  const opener = taskButtons.find(button => button.dataset.task === task);
  task = name;
  entry = null;
  for (const button of taskButtons) button.setAttribute("aria-expanded", button.dataset.task === task);
  makeRoom(task !== null);
  part("drawer").hidden = task === null;
  if (task === null) return opener?.focus();
  part("title").textContent = TASKS[task].title;
  part("form").hidden = true;
  part("history").hidden = task !== "history";
  part("finder").hidden = task !== "assume";
  part("sliders").hidden = task !== "weigh";
  if (task === "history") return part("history").querySelector("[aria-current]").focus();
  inTurn(async () => {
    await load([]);
    part("scroll").scrollTop = 0;
    part("scroll").querySelector(task === "assume" ? "input" : "select")?.focus();
  });
}

async function send(route, details) {
  if (entry === null) return;
  const wanted = state.menu[entry].choices;
  const answer = await ask(route, {entry, ...details});
  if (!answer.state) return showProblems(answer);
  adopt(answer);
  if (answer.problems) await load(wanted, true);
  else if (TASKS[task]?.staysOpen) await load([], true);
  else {
    show(null);
    document.getElementById("table")?.scrollIntoView({block: "start"});
  }
}

function goTo(step) {
  inTurn(async () => {
    const position = step();
    if (position < 0 || position > state.changes.length || position === state.position) return;
    const wanted = state.menu[entry]?.choices ?? [];
    const answer = await ask("go", {position});
    if (!answer.state) return tell(answer.problems.join(" "), true);
    adopt(answer);
    await load(wanted, true);
  });
}

async function exportOutcome() {
  tell("Writing the study file and the packet…");
  const answer = await ask("export");
  if (answer.state) {
    adopt(answer);
    await load([]);
  } else if (answer.problems) tell(answer.problems.join(" "), true);
  else tell(`The study file and the packet are in ${answer.folder}`);
}

for (const button of taskButtons) {
  button.onclick = () => show(button.dataset.task === task ? null : button.dataset.task);
}
part("close").onclick = () => show(null);
part("drawer").addEventListener("keydown", event => {
  if (event.key === "Escape") show(null);
});
part("undo").onclick = () => goTo(() => state.position - 1);
part("redo").onclick = () => goTo(() => state.position + 1);
part("export").onclick = () => once(exportOutcome);
part("remove").onclick = () => once(() => send("remove"));
part("sliders").onclick = pointsFromSliders;
part("find").oninput = narrow;
part("find").addEventListener("keydown", event => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  boxes.find(box => !box.row.hidden)?.control.focus();
});
part("form").onsubmit = event => {
  event.preventDefault();
  once(() => send("submit", {typed: typedValues()}));
};

part("warning").hidden = !state.warning;
part("warning").firstElementChild.textContent = state.warning;
part("warning").lastElementChild.onclick = () => { part("warning").hidden = true; };

// The bar grows with its news, and must cover neither the page nor the drawer.
new ResizeObserver(() => {
  document.documentElement.style.setProperty("--ws-bar", `${part("bar").offsetHeight}px`);
}).observe(part("bar"));

drawState();
tell(state.position
  ? `The last change: ${state.changes[state.position - 1]}.`
  : "Every change is saved as it is made, and can be undone.");
