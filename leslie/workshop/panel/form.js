// Draws a form that the server describes. Users' text goes in as text, never as markup.

const part = name => document.getElementById(`ws-${name}`);

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

let boxes = []; // in the server's order, by which it knows them

function drawBox(field) {
  const id = `ws-box-${boxes.length}`;
  const control = field.choices
    ? make("select", {id}, ...field.choices.map(choice => new Option(choice, choice)))
    : make("input", {id, type: "text", spellcheck: false, className: field.number ? "ws-number" : ""});
  control.value = field.text;
  const unit = make("span", {id: `${id}-unit`, className: "ws-unit"}, field.unit);
  const was = make("p", {className: "hint ws-was", hidden: true}, field.text && `It was ${field.text}`);
  const problem = make("p", {id: `${id}-problem`, className: "problem"});
  const hint = make("p", {id: `${id}-hint`, className: "hint"}, field.hint);
  control.setAttribute("aria-describedby", `${unit.id} ${problem.id} ${hint.id}`);
  const row = make(
    "div", {className: field.number || field.choices ? "ws-field ws-short" : "ws-field"},
    make("label", {htmlFor: id}, field.label),
    make("div", {className: "ws-entry"}, control, unit),
    field.number && was, problem, hint,
  );
  const box = {field, control, row, problem};
  control.addEventListener("input", () => {
    was.hidden = !isChanged(box);
    row.classList.toggle("ws-changed", isChanged(box));
    mark(box, "");
  });
  // So that typing replaces the number, as it does in a spreadsheet.
  if (field.number) control.addEventListener("focus", () => control.select());
  boxes.push(box);
  return row;
}

function drawGroup(group, open) {
  const inside = [group.hint && make("p", {className: "hint"}, group.hint), ...group.fields.map(drawBox)];
  if (group.folded) {
    const title = make("summary", {}, group.title);
    return make("details", {open: open.includes(group.title)}, title, ...inside);
  }
  if (!group.title) return make("div", {}, ...inside);
  return make("fieldset", {}, make("legend", {}, group.title), ...inside);
}

function drawForm(form, keepFolds) {
  const open = [...part("groups").querySelectorAll("[open] > summary")].map(one => one.textContent);
  boxes = [];
  part("groups").replaceChildren(...form.groups.map(group => drawGroup(group, keepFolds ? open : [])));
  part("hint").textContent = form.hint;
  part("submit").textContent = form.button;
  part("remove").hidden = !form.removable;
  part("problems").textContent = "";
  if (!keepFolds) part("find").value = "";
  if (part("find").value) narrow();
  else part("none").hidden = true;
}

const isChanged = box => box.control.value !== box.field.text;

function typedValues() {
  const changed = [...boxes.entries()].filter(([, box]) => isChanged(box));
  return Object.fromEntries(changed.map(([position, box]) => [position, box.control.value]));
}

function mark(box, message) {
  box.problem.textContent = message;
  box.control.setAttribute("aria-invalid", Boolean(message));
}

function showProblems({problems = [], beside = {}}) {
  boxes.forEach((box, position) => mark(box, beside[position] ?? ""));
  part("problems").textContent = problems.join(" ");
  const bad = Object.keys(beside).map(position => boxes[position]);
  for (const {row} of bad) {
    row.hidden = false;
    Object.assign(row.parentElement, {hidden: false, open: true});
  }
  bad[0]?.control.focus();
  bad[0]?.row.scrollIntoView({block: "nearest"});
}

// A box that has been changed stays in view, as it will be applied too.
function narrow() {
  const words = part("find").value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const box of boxes) {
    const title = box.row.parentElement.querySelector("summary")?.textContent ?? "";
    const name = `${title} ${box.field.label}`.toLowerCase();
    box.row.hidden = !isChanged(box) && !words.every(word => name.includes(word));
  }
  for (const group of part("groups").children) {
    group.hidden = !group.querySelector(".ws-field:not([hidden])");
    group.open = words.length > 0 || Boolean(group.querySelector(".ws-changed"));
  }
  part("none").hidden = boxes.some(box => !box.row.hidden);
}

function pointsFromSliders() {
  const shares = leslie.weights();
  if (!shares) return;
  const most = Math.max(...Object.values(shares));
  for (const {field, control} of boxes.filter(box => box.field.objective !== undefined)) {
    control.value = Number((100 * shares[field.objective] / most).toFixed(1));
    control.dispatchEvent(new Event("input"));
  }
}
