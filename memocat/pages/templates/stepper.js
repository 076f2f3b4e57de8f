const panels = document.querySelectorAll("section");
const [back, next, where, branch] = ["back", "next", "where", "branch"].map((id) => document.getElementById(id));
let position = 0;

function move(by) {
  const path = branch.value.split(" ").map(Number);
  position = Math.max(0, Math.min(path.length - 1, position + by));
  panels.forEach((panel, n) => (panel.hidden = n !== path[position]));
  where.textContent = `step ${position} of ${path.length - 1}`;
  back.disabled = position === 0;
  next.disabled = position === path.length - 1;
}

back.addEventListener("click", () => move(-1));
next.addEventListener("click", () => move(1));
branch.addEventListener("change", () => move(0));
document.addEventListener("keydown", (event) => {
  if (event.target !== branch) move({ ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0);
});
document.querySelector("nav").hidden = false;
move(0);
