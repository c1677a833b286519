// The search box of the portable engine's pages. The index is loaded when a box is first used.
"use strict";
(() => {
  const root = new URL(".", document.currentScript.src);
  const MOST = 30;
  const AROUND = 50; // letters shown before a match; twice as many follow

  // Letter by letter, so that a place in the result is the same place in the text.
  const plain = (text) =>
    text.replace(/[^ -~]/g, (c) => (c === "’" ? "'" : c.normalize("NFD")[0])).toLowerCase();

  const element = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };

  let loading;
  const places = () =>
    (loading ??= new Promise((onload, onerror) => {
      const src = new URL("search-index.js", root);
      document.head.append(element("script", { src, onload, onerror }));
    }).then(() =>
      window.bookIndex.map((place) => ({
        ...place,
        fields: [place.title, place.chapter, place.text].map(plain),
      })),
    ));

  // Every word must be there. A title counts for most, and the exact phrase for more again.
  function score({ fields: [title, chapter, text] }, words) {
    const worth = (word) => 10 * title.includes(word) + Math.min(text.split(word).length - 1, 4);
    const found = words.map(worth);
    if (!found.some(Boolean) || words.some((word, i) => !found[i] && !chapter.includes(word))) return 0;
    return found.reduce((sum, each) => sum + each, 2 * worth(words.join(" ")));
  }

  function marked(text, words) {
    const escaped = words.map((word) => word.replace(/[^\w]/g, "\\$&"));
    const pieces = [];
    let end = 0;
    for (const match of plain(text).matchAll(new RegExp(escaped.join("|"), "g"))) {
      pieces.push(text.slice(end, match.index));
      end = match.index + match[0].length;
      pieces.push(element("mark", {}, text.slice(match.index, end)));
    }
    return [...pieces, text.slice(end)];
  }

  function excerpt({ text, fields }, words) {
    const at = [words.join(" "), ...words].map((word) => fields[2].indexOf(word)).find((i) => i >= 0) ?? 0;
    const start = at > AROUND ? text.lastIndexOf(" ", at - AROUND) + 1 : 0;
    const end = text.indexOf(" ", at + 2 * AROUND);
    return (start ? "… " : "") + (end < 0 ? text.slice(start) : text.slice(start, end) + " …");
  }

  const result = (place, words) =>
    element("li", {}, element("a", { href: new URL(place.href, root) },
      element("strong", {}, ...marked(place.title, words)),
      element("small", {}, place.chapter === place.title ? "" : place.chapter),
      ...marked(excerpt(place, words), words)));

  function addBox(nav) {
    const input = element("input", { type: "search", placeholder: "Search", autocomplete: "off" });
    const [status, list] = [element("p", {}), element("ol", {})];
    const form = element("form", { className: "search" }, input, status, list);
    input.setAttribute("aria-label", "Search the book");
    status.setAttribute("role", "status");
    form.setAttribute("role", "search");
    nav.querySelector("ul").before(form);

    async function search() {
      const all = await places().catch(() => null);
      const words = plain(input.value).split(/\s+/).filter(Boolean);
      const found = (words.length && all ? all : [])
        .map((place) => [score(place, words), place])
        .filter(([worth]) => worth)
        .sort((a, b) => b[0] - a[0]);
      list.replaceChildren(...found.slice(0, MOST).map(([, place]) => result(place, words)));
      const count = found.length > MOST ? `The best ${MOST} of ${found.length}` : `${found.length || "Nothing"} found`;
      status.textContent = !all ? "The file search-index.js is missing." : words.length ? count : "";
    }

    input.addEventListener("input", search);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      search().then(() => list.querySelector("a")?.click());
    });
    form.addEventListener("keydown", (event) => {
      const stops = [input, ...list.querySelectorAll("a")];
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) {
        event.preventDefault();
        stops[stops.indexOf(document.activeElement) + step]?.focus();
      } else if (event.key === "Escape") {
        input.value = "";
        input.focus();
        search();
      }
    });
  }

  const menu = document.querySelector("details.menu");
  document.querySelectorAll("nav.sidebar, .menu nav").forEach(addBox);
  menu.addEventListener("click", (event) => {
    if (event.target.closest("a")) menu.open = false; // or it would cover a place on this page
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target.matches("input, textarea")) return;
    event.preventDefault();
    menu.open = menu.offsetParent !== null;
    document.querySelector(menu.open ? ".menu input" : ".sidebar input").focus();
  });
})();
