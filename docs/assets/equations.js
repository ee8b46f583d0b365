// MkDocs leaves each equation as TeX between \( \) or \[ \]. KaTeX typesets it.
for (const element of document.querySelectorAll(".arithmatex")) {
  katex.render(element.textContent.trim().slice(2, -2), element, {
    displayMode: element.tagName === "DIV",
    throwOnError: false,
  });
}
