// Every link, form and click on a picture changes the address; the server makes the page from that.
(() => {
  const body = document.body;
  let turn = 0;
  let view = null;
  let focus = null;
  let typedIn = null;

  const viewOf = (search) => {
    const fields = new URLSearchParams(search);
    const subject = ["market", "agent", "dot", "ties"].map((name) => fields.get(name));
    return [document.getElementById("content").className, ...subject].join();
  };

  function ask() {
    body.dataset.state = "busy";
    focus = describe(document.activeElement);
    window.dash_clientside.set_props("asked", { data: { search: location.search, turn: ++turn } });
  }

  function go(search) {
    if (search !== location.search) history.pushState(null, "", search);
    ask();
  }

  // A page is drawn anew each time, so the keyboard's place is found again by description.
  const label = (element) => element.dataset.key || element.ariaLabel || element.name || element.textContent;
  const region = (element) => element.closest("section, nav")?.className ?? "main";
  const describe = (element) =>
    element.matches("#page :is(a, button, input, select, textarea)")
      ? { label: label(element), region: region(element) }
      : null;

  function restoreFocus() {
    if (!focus) return;
    const controls = [...document.querySelectorAll("#page :is(a, button, input, select, textarea)")];
    const near = controls.filter((element) => region(element) === focus.region);
    const target = near.find((element) => label(element) === focus.label) ?? near[0];
    (target ?? document.getElementById("content")).focus({ preventScroll: true });
  }

  function settle() {
    const moved = viewOf(location.search) !== view;
    view = viewOf(location.search);
    if (moved) scrollTo(0, 0);
    if (moved && focus?.region) focus.region = null;
    document.dispatchEvent(new CustomEvent("shown", { detail: moved }));
    if (!moved && focus?.label.match(/^(Why not|Explain)/)) {
      document.querySelector(".explanation")?.scrollIntoView({ block: "nearest" });
    }
    restoreFocus();
    const names = [...document.querySelectorAll("nav [aria-current], .brand b")];
    document.title = [...names.map((name) => name.textContent), "stablelattice"].join(" · ");
    body.dataset.state = "ready";
    for (const line of document.querySelectorAll(".working")) follow(line);
  }

  // When work that runs aside ends, the page is made anew, though not under a hand that is typing.
  async function follow(line) {
    for (let pause = 150; ; pause = Math.min(1.3 * pause, 1000)) {
      await new Promise((resume) => setTimeout(resume, pause));
      if (!line.isConnected || body.dataset.state !== "ready") return;
      const response = await fetch(`progress/${line.dataset.job}`);
      if (!response.ok) return;
      const { running, share } = await response.json();
      if (share !== null) line.querySelector("progress").value = share;
      if (!running && line.isConnected && typedIn !== document.activeElement) return ask();
    }
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.stablelattice = {
    shown(shown) {
      if (!shown) setTimeout(ask);
      else requestAnimationFrame(() => shown.turn === turn && settle());
    },
    tapped(taps) {
      const href = taps.find(Boolean)?.points?.[0].customdata;
      if (href) setTimeout(() => go(href));
    },
  };

  addEventListener("popstate", ask);
  addEventListener("input", (event) => (typedIn = event.target));

  document.addEventListener("click", (event) => {
    if (event.target.closest("button.back")) return history.back();
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    const href = event.target.closest("a")?.getAttribute("href") ?? event.target.closest("[data-href]")?.dataset.href ?? "";
    if (href.startsWith("?")) go(href);
    else if (href.startsWith("#")) document.querySelector(href)?.focus();
    else return;
    event.preventDefault();
  });

  document.addEventListener("submit", (event) => {
    event.preventDefault();
    const fields = new URLSearchParams(event.target.getAttribute("action"));
    for (const [name, value] of new FormData(event.target, event.submitter)) fields.append(name, value);
    go(`?${fields}`);
  });

  document.addEventListener("change", (event) => {
    if (event.target.matches("select[name=objective], select[name=x], select[name=y]")) {
      event.target.form.requestSubmit();
    }
  });

  document.addEventListener("keydown", (event) => {
    if (event.key === " " && event.target.matches("[role=checkbox]")) {
      event.preventDefault();
      event.target.click();
    } else if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      event.target.form?.requestSubmit();
    }
  });

  // Dash keeps the old page, without a word, when the server has gone.
  const send = window.fetch;
  window.fetch = async (...request) => {
    const response = await send(...request).catch(() => Response.error());
    if (!response.ok) body.dataset.state = "lost";
    return response;
  };
})();
