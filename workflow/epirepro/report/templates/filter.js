const all = (selector) => [...document.querySelectorAll(selector)];
const buttons = all(".filter button");

function showOnly(verdict) {
  for (const button of buttons) button.setAttribute("aria-pressed", button.value === verdict);
  for (const claim of all(".claim")) {
    claim.hidden = verdict !== "" && claim.dataset.verdict !== verdict;
  }
  for (const part of all("section:not(.failure, #findings, #print), section:not(#findings) > .fold, .card")) {
    part.hidden = verdict !== "" && !part.querySelector(".claim:not([hidden])");
  }
}

function listClaims(verdict) {
  showOnly(verdict);
  for (const group of all(".group")) group.open = !!group.querySelector(".claim:not([hidden])");
}

// A link may choose a filter, or point at something that is folded away or filtered out.
function followLink() {
  const target = document.getElementById(location.hash.slice(1));
  if (!target) return;
  if (buttons.includes(target)) {
    listClaims(target.value);
  } else {
    if (target.closest("[hidden]")) showOnly("");
    for (const details of all("details")) details.open ||= details.contains(target);
  }
  target.scrollIntoView();
}

for (const button of buttons) button.addEventListener("click", () => listClaims(button.value));
addEventListener("hashchange", followLink);
// A link to where the page already points changes no hash.
addEventListener("click", ({ target }) => target.closest("a")?.href === location.href && followLink());
// An open card takes a row of its own, so it may have moved.
for (const summary of all(".card > summary")) {
  summary.addEventListener("click", () => setTimeout(() => summary.scrollIntoView({ block: "nearest" })));
}

let folded = [];
addEventListener("beforeprint", () => {
  folded = all("details:not([open])");
  for (const details of folded) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of folded) details.open = false;
});
followLink();
