// Every link, form and click on a picture changes the address; the server makes the page from that.
(() => {
  const body = document.body;
  let turn = 0;
  let view = null;
  let focus = null;

  const viewOf = (search) => {
    const fields = new URLSearchParams(search);
    return ["view", "market", "agent", "dot"].map((name) => fields.get(name)).join();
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
    for (const frame of document.querySelectorAll(".canvas")) {
      frame.scrollTo(frame.dataset.x - frame.clientWidth / 2, frame.dataset.y - frame.clientHeight / 2);
    }
    // A panel taller than the window follows by its lower edge, so that all of it can be seen.
    for (const panel of document.querySelectorAll(".sidebar > :last-child")) {
      panel.style.top = `${Math.min(12, innerHeight - panel.offsetHeight)}px`;
    }
    if (!moved && focus?.label.match(/^(Why not|Explain)/)) {
      document.querySelector(".explanation")?.scrollIntoView({ block: "nearest" });
    }
    restoreFocus();
    const names = [...document.querySelectorAll("nav [aria-current], .brand b")];
    document.title = [...names.map((name) => name.textContent), "stablelattice"].join(" · ");
    body.dataset.state = "ready";
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.stablelattice = {
    shown(shown) {
      if (!shown) setTimeout(ask);
      else requestAnimationFrame(() => shown.turn === turn && settle());
    },
    tapped(taps) {
      const tap = taps.find(Boolean);
      const href = tap?.href ?? tap?.points?.[0].customdata;
      if (href) setTimeout(() => go(href));
    },
  };

  addEventListener("popstate", ask);

  document.addEventListener("click", (event) => {
    if (event.target.closest("button.back")) return history.back();
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    const href = event.target.closest("a")?.getAttribute("href") ?? "";
    if (href.startsWith("?")) go(href);
    else if (href.startsWith("#")) document.querySelector(href)?.focus();
    else return;
    event.preventDefault();
  });

  // Cytoscape remembers where it lies until it hears of a scroll. Had the page moved since, a click
  // would pick the wrong matching.
  document.addEventListener(
    "pointerdown",
    (event) => event.target.closest(".canvas")?.dispatchEvent(new Event("scroll")),
    { capture: true },
  );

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
