// Choosing among the runs of a sweep. Each was made when the page was built, and waits in a <template>.

const controls = document.querySelector("form.controls");
const selects = [...controls.querySelectorAll("select")];
const places = [...all("[data-place]")];
const defaults = Object.fromEntries(selects.map(select => [select.name, select.options[0].value]));

const baseline = {changed: {}, parts: places.map(place => place.cloneNode(true))};
const runs = [baseline];
for (const template of all("template.run")) {
  const parts = places.map(place => template.content.querySelector(`[data-place="${place.dataset.place}"]`));
  runs.push({changed: JSON.parse(template.dataset.settings), parts});
}

function valueIn(run, name) {
  return run.changed[name] ?? defaults[name];
}

// The controls at which a run differs from the values that are wanted.
function departures(run, wanted) {
  return selects.filter(select => valueIn(run, select.name) !== (wanted[select.name] ?? defaults[select.name]));
}

async function unpack(image) {
  const packed = Uint8Array.from(atob(image.dataset.packed), character => character.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  image.src = `data:image/svg+xml,${encodeURIComponent(await new Response(stream).text())}`;
}

function showRun(run, remark) {
  places.forEach((place, index) => place.replaceChildren(...run.parts[index].cloneNode(true).childNodes));
  for (const select of selects) {
    select.value = valueIn(run, select.name);
    select.classList.toggle("moved", select.name in run.changed);
  }
  document.querySelector(".chosen .remark").textContent = remark;
  all("img[data-packed]").forEach(unpack);
  all(".lead img").forEach(addSaveButtons);
}

function showRunInAddress() {
  const wanted = Object.fromEntries(new URLSearchParams(location.search));
  const run = runs.find(run => departures(run, wanted).length === 0);
  showRun(run ?? baseline, run ? "" : "This page holds no run with the assumptions in its address, so this is the baseline.");
}

// Combinations that mean nothing were not run. The nearest that has the new choice takes the place of one.
function choose(event) {
  const wanted = Object.fromEntries(new FormData(controls));
  const candidates = runs.filter(run => valueIn(run, event.target.name) === event.target.value);
  candidates.sort((one, other) => departures(one, wanted).length - departures(other, wanted).length);
  const [run] = candidates;
  const moved = departures(run, wanted).map(select => `“${select.labels[0].firstChild.textContent.trim()}”`);
  history.pushState(null, "", `?${new URLSearchParams(run.changed)}`);
  showRun(run, moved.length > 0 ? `That combination was not run, so ${moved.join(" and ")} changed too.` : "");
}

function followLinkToRun(event) {
  const link = event.target.closest("a[data-run]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  history.pushState(null, "", link.href);
  showRunInAddress();
  document.querySelector(".summary").scrollIntoView();
  selects[0].focus({preventScroll: true});
}

controls.hidden = false;
controls.addEventListener("change", choose);
document.addEventListener("click", followLinkToRun);
addEventListener("popstate", showRunInAddress);
addEventListener("pageshow", showRunInAddress);
showRunInAddress();
