// Marks the answers typed on a lesson's page, step for step as `mark` does in course/_marking.py.

function mark(scheme, typed) {
  typed = typed.trim().toLowerCase();
  if (scheme.words) {
    const words = (typed.match(/[a-z0-9]+/g) ?? []).filter(word => !scheme.fillers.includes(word));
    const spelling = words.join(" ");
    return Object.hasOwn(scheme.words, spelling) ? scheme.words[spelling] : scheme.unreadable;
  }

  const number = numberIn(typed, scheme.pattern);
  if (!Number.isFinite(number)) return scheme.unreadable;
  const distance = known => Math.abs(known.value - number);
  const isNear = known => distance(known) <= scheme.tolerance * Math.max(Math.abs(known.value), Math.abs(number));
  for (const group of scheme.groups) {
    const near = group.filter(isNear).sort((one, other) => distance(one) - distance(other));
    if (near.length > 0) return near[0].feedback;
  }
  return scheme.otherwise;
}

function numberIn(typed, pattern) {
  const found = typed.replaceAll("−", "-").match(pattern);
  return found ? parseFloat(found[1].replaceAll(",", "")) : NaN;
}

for (const form of document.querySelectorAll("form.exercise")) {
  const scheme = JSON.parse(form.dataset.scheme);
  const answer = form.querySelector("input");
  const feedback = form.querySelector("output");

  form.addEventListener("submit", event => {
    event.preventDefault();
    feedback.textContent = mark(scheme, answer.value);
    feedback.classList.toggle("right", feedback.textContent === scheme.right);
  });
  // Feedback on one answer must not stand under another.
  answer.addEventListener("input", () => {
    feedback.textContent = "";
  });
}
