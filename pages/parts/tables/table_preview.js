// The first rows of the user's table, with a menu of roles over each column.
// Everything of the user's goes in as text, never as HTML.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function roleMenu(column, preview, choose) {
  const option = (value, name) => new Option(name, value, false, value === column.role);
  const none = option("", "Not used");
  none.disabled = Boolean(column.role) && !preview.can_clear;
  const groups = Object.entries(preview.roles).map(([label, roles]) => {
    const options = Object.entries(roles).map(([role, name]) =>
      option(role, role === column.role ? column.role_name : name),
    );
    return element("optgroup", { label }, ...options);
  });
  const menu = element("select", { onchange: () => choose(column.index, menu.value) }, none, ...groups);
  menu.setAttribute("aria-label", `Role of ${column.name} (${column.letter})`);
  menu.dataset.column = column.index;
  // The menu lies over its own caption, which can wrap where a menu cannot.
  const caption = element("span", { ariaHidden: "true" }, `${column.role_name || "Not used"}\u00a0▾`);
  return element("div", { className: "role" }, caption, menu);
}

function table(preview, choose) {
  const line = (first, cell) =>
    element("tr", {}, first, ...preview.columns.map((column) => {
      const made = cell(column);
      made.classList.toggle("used", Boolean(column.role));
      return made;
    }));
  const heading = (column) =>
    element("th", { scope: "col", dir: "auto" }, element("small", {}, column.letter), " ", column.name);
  const head = [
    line(element("td"), (column) => element("td", {}, roleMenu(column, preview, choose))),
    line(element("th", { scope: "col" }, element("small", {}, "Row")), heading),
  ];
  const body = preview.row_numbers.map((number, row) =>
    line(element("th", { scope: "row" }, element("small", {}, number)), (column) =>
      element("td", { dir: "auto" }, column.cells[row]),
    ),
  );
  return element("table", {}, element("thead", {}, ...head), element("tbody", {}, ...body));
}

export default function ({ data, parentElement, setTriggerValue }) {
  const frame = parentElement.querySelector(".table-preview");
  const drawn = JSON.stringify(data);
  if (frame.drawn === drawn) return;
  const focused = frame.getRootNode().activeElement?.dataset.column;
  const choose = (column, role) => {
    frame.drawn = null; // the server may answer with the same table
    setTriggerValue("choice", { column, role });
  };
  frame.drawn = drawn;
  frame.replaceChildren(table(data, choose));
  frame.querySelector(`select[data-column="${focused}"]`)?.focus();
}
