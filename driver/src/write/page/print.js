// Printing.

document.body.classList.add("scripted");
for (const button of all("[data-print]")) button.addEventListener("click", () => print());
// After a replan, the time tells the new sheets from the old.
addEventListener("beforeprint", () => {
  const now = new Date().toLocaleString("sv", { dateStyle: "short", timeStyle: "short" });
  for (const stamp of all(".printed")) stamp.textContent = `printed ${now}`;
});
