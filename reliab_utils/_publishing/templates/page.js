// What a report's page does besides being read. It needs no network, and reads whole without this script.

const PNG_SCALE = 3; // a saved PNG has this many pixels to each of the figure's own, which is sharp in print

function all(selector) {
  return document.querySelectorAll(selector);
}

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

function showAllCode() {
  for (const fold of all("details.code, details.parameters")) fold.open = document.getElementById("all-code").checked;
}

// A link may lead into a folded section, or into one inside another.
function unfoldTarget() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (!target) return;
  let fold = target.closest("details");
  while (fold) {
    fold.open = true;
    fold = fold.parentElement.closest("details");
  }
  target.scrollIntoView();
}

// A slider chooses among frames that were drawn when the page was built.
function connectSlider(figure) {
  const slider = figure.querySelector("input");
  const frames = figure.querySelectorAll("img");

  function showChosenFrame() {
    const chosen = frames[slider.value];
    for (const frame of frames) frame.hidden = frame !== chosen;
    figure.querySelector("output").textContent = chosen.dataset.value;
    slider.setAttribute("aria-valuetext", chosen.dataset.value);
  }

  slider.disabled = false;
  slider.addEventListener("input", showChosenFrame);
  addEventListener("pageshow", showChosenFrame); // after Back, a browser restores the slider only then
}

// An answer's verdict must not lie out of sight on a phone, so a table that is too wide wraps its rows.
function stackIfTooWide(table) {
  if (table.offsetWidth <= table.parentElement.clientWidth || !table.tHead) return;
  const heads = [...table.tHead.rows[0].cells].map(head => head.textContent);
  for (const cell of table.querySelectorAll("tbody td")) cell.dataset.head = heads[cell.cellIndex];
  table.classList.add("stacked");
}

function asPng(image) {
  const canvas = element("canvas", {width: PNG_SCALE * image.naturalWidth, height: PNG_SCALE * image.naturalHeight});
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL();
}

function addSaveButtons(image) {
  const figure = image.parentElement;
  const number = figure.querySelector("figcaption")?.textContent.match(/\d+/) ?? "";
  figure.querySelector(".save")?.remove();
  const menu = element("span", {className: "save", textContent: "Save as"});
  for (const kind of ["png", "svg"]) {
    const button = element("button", {textContent: kind.toUpperCase()});
    button.addEventListener("click", () => {
      const address = kind === "png" ? asPng(image) : image.src;
      element("a", {href: address, download: `figure-${number}.${kind}`}).click();
    });
    menu.append(button);
  }
  figure.append(menu);
}

document.getElementById("all-code").addEventListener("change", showAllCode);
all(".answer table").forEach(stackIfTooWide);
all("figure.slider").forEach(connectSlider);
all('figure img[src^="data:image/svg"]').forEach(addSaveButtons);
addEventListener("hashchange", unfoldTarget);
unfoldTarget();
