// Plays the game that the page holds as JSON. Names enter the page only as text nodes.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const game = JSON.parse(byId("game").textContent);
  const CELLS_AT_ONCE = 5000;
  const STEPS_SHOWN = 12;
  const PREDECESSORS_SHOWN = 8;
  /** A picture that would have to shrink by more than this to fit is not shown at first. */
  const MOST_SHRINKING = 3;
  const isDrawn = document.querySelector("#picture svg") !== null;

  /** @type {number[][]} For each state, the other states with an arrow to it. */
  const predecessors = game.states.map(() => []);
  game.states.forEach((state, from) => {
    for (const [to] of state.arrows) if (to !== from) predecessors[to].push(from);
  });

  /** @type {number[]} The states of the play so far. */
  let play = [game.initial];
  /** @type {number[]} Each agent's chosen move in the current state. */
  let joint = [];
  /** @type {?object} The formula by which the picture is shaded. */
  let shading = null;

  const current = () => play[play.length - 1];
  const holds = (formula, state) => formula.truth[state] === "1";
  const labelsOf = (state) => game.states[state].labels || "no proposition";

  function element(tag, properties, ...children) {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  }

  function fill(parent, children) {
    parent.replaceChildren();
    for (const child of children) parent.append(child);
  }

  function verdict(tag, formula, state) {
    if (formula.truth === null) return element(tag, { title: "not checked" }, "?");
    return holds(formula, state)
      ? element(tag, { className: "yes", title: "holds" }, "✓")
      : element(tag, { className: "no", title: "fails" }, "✗");
  }

  const link = (text, onclick) => element("button", { className: "link", onclick }, text);

  function successor() {
    const applies = ([when]) => when.every(([agent, moves]) => moves.includes(joint[agent]));
    return game.states[current()].rules.find(applies)[1];
  }

  function showSuccessor() {
    const next = successor();
    byId("step").textContent = `Step to ${game.states[next].name}`;
    for (const edge of document.querySelectorAll("#picture .edge, #around li")) {
      const taken = +edge.dataset.from === current() && +edge.dataset.to === next;
      edge.classList.toggle("next", taken);
    }
  }

  /** The current state, below those that lead to it, and above an arrow for each successor. */
  function showNeighbours() {
    byId("near").hidden = isDrawn && !byId("close").checked;
    byId("picture").hidden = isDrawn && byId("close").checked;
    if (byId("near").hidden) return;
    const here = current();
    const box = (state, detail, onclick) => {
      const name = element("b", {}, game.states[state].name);
      const node = element("button", { className: "state", title: labelsOf(state), onclick }, name);
      // A word of its own keeps the browser from breaking `-p` after its sign.
      const words = detail.split(/(?<= )/).map((word) => element("i", {}, word));
      if (detail) node.append(element("span", {}, ...words));
      node.dataset.node = state;
      return node;
    };
    const arrow = ([to, when, changes]) => {
      const target = box(to, changes || "no change", () => go([...play, to]));
      const label = element("div", { className: "when" }, when || "any");
      const row = element("li", {}, label, element("div", { className: "head" }, target));
      Object.assign(row.dataset, { from: here, to });
      return row;
    };
    const earlier = predecessors[here];
    const before = element("div", { className: "before" });
    fill(before, earlier.slice(0, PREDECESSORS_SHOWN).map((state) => box(state, "", () => go([state]))));
    if (earlier.length > PREDECESSORS_SHOWN) before.append(`and ${earlier.length - PREDECESSORS_SHOWN} more`);
    const after = element("ul", {});
    fill(after, game.states[here].arrows.map(arrow));
    const above = earlier.length ? [before, element("div", { className: "down" }, "↓")] : [];
    fill(byId("around"), [...above, box(here, labelsOf(here), null), after]);
  }

  function choice(moves, agent) {
    const option = (name, move) => {
      const onchange = () => {
        joint[agent] = move;
        showSuccessor();
      };
      const radio = { type: "radio", name: `agent${agent}`, checked: move === 0, onchange };
      return element("label", {}, element("input", radio), " ", name);
    };
    const options = element("div", {});
    fill(options, moves.map(option));
    return element("fieldset", {}, element("legend", {}, game.agents[agent]), options);
  }

  function showFormulas() {
    const row = (formula) => {
      const name = link(formula.name, () => shade(formula));
      name.setAttribute("aria-pressed", formula === shading);
      const text = element("div", {}, name, element("code", {}, formula.text));
      return element("li", {}, verdict("span", formula, current()), text);
    };
    fill(byId("here"), game.formulas.map(row));
    for (const node of document.querySelectorAll("#picture .node, #around .state")) {
      const state = +node.dataset.node;
      node.classList.toggle("now", state === current());
      node.classList.toggle("yes", shading !== null && holds(shading, state));
      node.classList.toggle("no", shading !== null && !holds(shading, state));
    }
  }

  function shade(formula) {
    shading = shading === formula || formula.truth === null ? null : formula;
    showFormulas();
  }

  function go(states) {
    play = states;
    joint = game.agents.map(() => 0);
    const state = game.states[current()];
    byId("state").textContent = state.name;
    byId("labels").textContent = labelsOf(current());
    const choices = state.moves.flatMap((moves, agent) => (moves.length > 1 ? [choice(moves, agent)] : []));
    fill(byId("moves"), choices.length ? choices : [element("p", {}, "Nobody has a choice here.")]);
    const names = play.slice(-STEPS_SHOWN).map((at) => game.states[at].name);
    byId("trail").textContent = (play.length > STEPS_SHOWN ? "… → " : "") + names.join(" → ");
    byId("back").disabled = play.length === 1;
    document.querySelector("tr.now")?.classList.remove("now");
    byId("rows").rows[current()]?.classList.add("now");
    showAll();
  }

  function showAll() {
    showNeighbours();
    showFormulas();
    showSuccessor();
  }

  function showMoreStates() {
    const rows = byId("rows");
    const batch = Math.ceil(CELLS_AT_ONCE / (game.formulas.length + 2));
    const end = Math.min(game.states.length, rows.rows.length + batch);
    for (let state = rows.rows.length; state < end; state++) {
      const name = element("th", {}, link(game.states[state].name, () => go([state])));
      const row = element("tr", { className: state === current() ? "now" : "" }, name);
      row.append(element("td", {}, game.states[state].labels));
      for (const formula of game.formulas) row.append(verdict("td", formula, state));
      rows.append(row);
    }
    byId("more").hidden = end === game.states.length;
    byId("more").textContent = `Show more (${game.states.length - end} states left)`;
  }

  for (const formula of game.formulas) {
    byId("heads").append(element("th", {}, link(formula.name, () => shade(formula))));
  }
  for (const node of document.querySelectorAll("#picture .node")) {
    node.onclick = () => go([+node.dataset.node]);
  }
  byId("step").onclick = () => go([...play, successor()]);
  byId("back").onclick = () => go(play.slice(0, -1));
  byId("restart").onclick = () => go([game.initial]);
  byId("more").onclick = showMoreStates;
  const pictureWidth = isDrawn ? document.querySelector("#picture svg").width.baseVal.value : 0;
  byId("close").checked = pictureWidth > MOST_SHRINKING * byId("picture").clientWidth;
  byId("close").onchange = showAll;
  byId("fit").onchange = (event) => byId("picture").classList.toggle("fit", event.target.checked);
  showMoreStates();
  go(play);
})();
