(() => {
  const filter = document.querySelector(".filter");
  const [search, verdict, count] = filter.children;
  const fold = (text) => text.normalize("NFKC").toLowerCase(); // so that s44 finds s₄₄
  const claims = [...document.querySelectorAll(".claim")].map((node) => ({
    node,
    text: fold(`${node.firstElementChild.textContent} ${node.dataset.label}`),
  }));

  function applyFilter() {
    const words = fold(search.value).split(/\s+/);
    for (const { node, text } of claims) {
      const wanted = !verdict.value || node.dataset.verdict === verdict.value;
      node.hidden = !(wanted && words.every((word) => text.includes(word)));
    }
    count.value = `${claims.filter(({ node }) => !node.hidden).length} of ${claims.length}`;
  }

  function reveal(hash) {
    const target = document.getElementById(hash.slice(1).replace(/%2F/gi, "/"));
    if (target?.tagName !== "DETAILS") return;
    if (target.hidden) {
      search.value = verdict.value = "";
      applyFilter();
    }
    target.open = true;
    target.scrollIntoView();
  }

  async function copy(button) {
    const code = button.previousElementSibling;
    try {
      await navigator.clipboard.writeText(code.textContent);
      button.textContent = "Copied";
    } catch {
      getSelection().selectAllChildren(code);
      button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
    }
    setTimeout(() => (button.textContent = "Copy LaTeX"), 2000);
  }

  // Shrink a formula whose widest piece does not fit, as far as it stays readable.
  function fit(box) {
    const style = box.firstElementChild.style;
    style.fontSize = "";
    const share = box.clientWidth / box.scrollWidth;
    if (share < 1) style.fontSize = `${Math.max(0.6, share * 0.96)}em`;
  }
  const fitWithin = (part) => part.querySelectorAll(".formula").forEach((box) => {
    if (!box.closest("details:not([open])")) fit(box);
  });

  for (const control of document.querySelectorAll(".filter, .source button")) control.hidden = false;
  filter.addEventListener("input", applyFilter);
  document.addEventListener("click", ({ target }) => {
    if (target.matches(".source button")) copy(target);
    // A link to the address already shown changes no hash.
    if (target.closest("a")?.href === location.href) reveal(location.hash);
  });
  window.addEventListener("hashchange", () => reveal(location.hash));
  window.addEventListener("beforeprint", () => {
    for (const part of document.querySelectorAll(".finding, .finding details")) part.open = true;
  });
  window.addEventListener("resize", () => fitWithin(document));
  document.addEventListener("toggle", ({ target }) => fitWithin(target), true);
  fitWithin(document);
  applyFilter();
  reveal(location.hash);
})();
