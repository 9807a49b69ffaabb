const all = selector => document.querySelectorAll(selector);

document.getElementById("all-code").addEventListener("change", event => {
  for (const fold of all("details.code")) fold.open = event.target.checked;
});

function unfoldTarget() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  for (let fold = target?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  target?.scrollIntoView();
}
addEventListener("hashchange", unfoldTarget);
unfoldTarget();

for (const figure of all("figure.slider")) {
  const slider = figure.querySelector("input"), frames = figure.querySelectorAll("img");
  const move = () => {
    frames.forEach((frame, index) => frame.hidden = index !== Number(slider.value));
    figure.querySelector("output").textContent = frames[slider.value].dataset.value;
    slider.setAttribute("aria-valuetext", frames[slider.value].dataset.value);
  };
  slider.disabled = false;
  slider.addEventListener("input", move);
  move();
}

for (const chosen of all(".grid button")) chosen.addEventListener("click", () => {
  const open = chosen.getAttribute("aria-expanded") === "false";
  for (const cell of all(".grid button")) {
    cell.setAttribute("aria-expanded", open && cell === chosen);
    document.getElementById(cell.getAttribute("aria-controls")).hidden = !(open && cell === chosen);
  }
});

function asPng(image) {
  const canvas = Object.assign(document.createElement("canvas"), {width: 3 * image.naturalWidth, height: 3 * image.naturalHeight});
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL();
}
all('figure:not(.slider) img[src^="data:image/svg"]').forEach((image, index) => {
  const menu = Object.assign(document.createElement("span"), {className: "save", textContent: "Save as"});
  for (const kind of ["png", "svg"]) {
    const button = menu.appendChild(Object.assign(document.createElement("button"), {textContent: kind.toUpperCase()}));
    button.addEventListener("click", () => Object.assign(document.createElement("a"), {
      href: kind === "png" ? asPng(image) : image.src, download: `figure-${index + 1}.${kind}`,
    }).click());
  }
  image.parentElement.append(menu);
});
