// A diagram is fitted to the window, or zoomed, and always scrolled to what is selected in it.
(() => {
  const SMALLEST_RADIUS = 1.1;
  const SMALLEST_FONT = 6.5;
  let zoom = null; // The reader's own, as a multiple of the size that fits.
  let selected = null;

  function size(frame, step = null) {
    const svg = frame.querySelector("svg");
    const { width, height } = svg.viewBox.baseVal;
    const beside = innerWidth > 1000 && frame.closest(".of-lattice");
    const above = beside ? frame.getBoundingClientRect().top - frame.closest(".card").getBoundingClientRect().top
      + frame.closest(".columns").offsetTop : 120;
    const tallest = Math.max(380, innerHeight - above - 8);
    const fit = Math.min(1, frame.offsetWidth / width, tallest / height);
    const usual = Math.max(1, SMALLEST_RADIUS / frame.dataset.radius / fit);
    if (step) zoom = Math.max(1, Math.min((zoom ?? usual) * step, 30 / frame.dataset.font / fit));
    const scale = fit * (zoom ?? usual);
    frame.style.maxHeight = `${tallest}px`;
    frame.style.setProperty("--scale", scale);
    frame.classList.toggle("small", frame.dataset.font * scale < SMALLEST_FONT);
    svg.style.width = `${Math.floor(width * scale)}px`;
    const { cx, cy } = svg.querySelector(".halo");
    frame.scrollTo(cx.baseVal.value * scale - frame.clientWidth / 2, cy.baseVal.value * scale - frame.clientHeight / 2);
  }

  document.addEventListener("shown", ({ detail: moved }) => {
    const frame = document.querySelector(".canvas");
    if (moved) zoom = null;
    if (!frame) return;
    frame.innerHTML = frame.dataset.picture;
    size(frame);
    const now = new URLSearchParams(location.search).get("m");
    if (!moved && now !== selected && frame.closest(".of-lattice")) {
      frame.querySelector(".halo").scrollIntoView({ block: "nearest" });
    }
    selected = now;
  });

  addEventListener("resize", () => document.querySelectorAll(".canvas:has(svg)").forEach((frame) => size(frame)));

  document.addEventListener("click", (event) => {
    const way = event.target.closest(".zooms button")?.value;
    if (way) size(document.querySelector(".canvas"), { in: 1.6, out: 1 / 1.6, fit: 1e-9 }[way]);
  });
})();
