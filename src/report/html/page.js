const files = [...document.querySelectorAll(".file")];

// A file's rows were escaped when the page was made, and become elements only when it is opened.
function fill(file) {
  const waiting = file.querySelector("script");
  if (!waiting) return;
  waiting.outerHTML = waiting.textContent;
  for (const { cells } of file.querySelectorAll("tbody:not(.fold) tr:not(.changed, .warning)")) {
    cells[3].innerHTML = cells[1].innerHTML;
  }
}

function open(file) {
  fill(file);
  file.open = true;
}

function follow() {
  const id = location.hash.slice(1);
  const file = document.getElementById(id.split("-")[0]);
  if (!files.includes(file)) return;
  open(file);
  (document.getElementById(id) ?? file).scrollIntoView();
}

for (const file of files) file.addEventListener("toggle", () => fill(file));
addEventListener("hashchange", follow);
addEventListener("click", ({ target }) => {
  const fold = target.closest(".fold");
  if (!fold) return;
  fold.nextElementSibling.hidden = false;
  fold.remove();
});
document.getElementById("eyes").addEventListener("change", ({ target }) => {
  document.body.classList.toggle("only-eyes", target.checked);
});
document.getElementById("name").addEventListener("input", ({ target }) => {
  const wanted = target.value.toLowerCase();
  for (const file of files) file.hidden = !file.querySelector("b").textContent.toLowerCase().includes(wanted);
});
if (files.length <= 5) files.forEach(open);
follow();
