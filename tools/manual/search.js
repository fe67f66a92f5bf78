// Takes the place of MkDocs's search, whose worker a browser does not start for a page on the disk.
// `searchSections` is put in front of this file. A section must hold every word, and its title counts most.
(function () {
  const input = document.querySelector("nav input");
  const results = document.getElementById("found");

  function score(section, words) {
    const title = section.title.toLowerCase();
    const text = section.text.toLowerCase();
    const counts = words.map((word) => (title.includes(word) ? 20 : 0) + text.split(word).length - 1);
    return counts.includes(0) ? 0 : counts.reduce((sum, count) => sum + Math.sqrt(count), 0);
  }

  function entry(section, word) {
    const article = document.createElement("article");
    const link = article.appendChild(document.createElement("h3")).appendChild(document.createElement("a"));
    link.href = section.location;
    link.textContent = section.title;
    const start = Math.max(section.text.toLowerCase().indexOf(word) - 80, 0);
    article.appendChild(document.createElement("p")).textContent = section.text.slice(start, start + 240);
    return article;
  }

  function search() {
    const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
    const found = searchSections.map((section) => [score(section, words), section]).filter(([points]) => points > 0);
    found.sort((a, b) => b[0] - a[0]);
    results.replaceChildren(...found.slice(0, 30).map(([, section]) => entry(section, words[0])));
    if (words.length && !found.length) results.textContent = "Nothing was found.";
  }

  input.value = new URLSearchParams(location.search).get("q") || "";
  input.addEventListener("input", search);
  search();
})();
