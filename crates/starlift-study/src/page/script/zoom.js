// Zooming and panning. A picture is as wide as its box until it is zoomed, and then the box scrolls,
// so touch, wheel and keys pan it as they do anything else.
/* exported Zoom, reveal */

/** The largest scale, and the factor of one press of a button. */
const MAX_SCALE = 3;
const ZOOM_STEP = 1.5;
/** A tall picture shrinks to fit, but not below this scale; then its box scrolls. */
const MIN_TALL_SCALE = 0.6;
/** A pointer that has moved this many pixels is dragging, and will not click. */
const DRAG = 4;

class Zoom {
  /** The scale, as a multiple of the one that fits. */
  factor = 1;

  /**
   * @param {HTMLElement} box The element that holds the picture.
   * @param {HTMLElement} bar Gets the buttons.
   * @param {() => void} [resized] Called when the box has a new width.
   */
  constructor(box, bar, resized) {
    this.box = box;
    box.tabIndex = 0;
    const buttons = create(bar, "span", { className: "joined" });
    create(buttons, "button", {
      textContent: "−",
      ariaLabel: "Zoom out",
      onclick: () => this.by(1 / ZOOM_STEP),
    });
    create(buttons, "button", {
      textContent: "+",
      ariaLabel: "Zoom in",
      onclick: () => this.by(ZOOM_STEP),
    });
    create(buttons, "button", {
      textContent: "Fit",
      ariaLabel: "Fit the width",
      onclick: () => this.by(0),
    });
    this.listenToMouse();
    this.listenToPinch();
    this.by(1);
    // Only a change of width matters: a phone's height changes as it scrolls.
    let width = box.offsetWidth;
    new ResizeObserver(() => {
      if (width === box.offsetWidth) return;
      width = box.offsetWidth;
      requestAnimationFrame(resized ?? (() => this.by(1)));
    }).observe(box);
  }

  /** The scale at which `svg` fits the box. @param {SVGSVGElement} svg */
  fitting(svg) {
    const { width, height } = svg.viewBox.baseVal;
    const room = parseFloat(getComputedStyle(this.box).maxHeight) - 4;
    return Math.min(1, this.box.clientWidth / width, Math.max(room / height, MIN_TALL_SCALE));
  }

  /**
   * Zooms so that the point under `focus`, or else the middle of the box, stays where it is.
   * @param {number} ratio
   * @param {{clientX: number, clientY: number}} [focus]
   */
  by(ratio, focus) {
    const { box } = this;
    const svg = box.querySelector("svg");
    if (!svg || !box.clientWidth) return;
    const [frame, old] = [box.getBoundingClientRect(), svg.getBoundingClientRect()];
    const { clientX, clientY } = focus ?? {
      clientX: frame.x + frame.width / 2,
      clientY: frame.y + frame.height / 2,
    };
    this.factor = Math.max(1, Math.min(this.factor * ratio, MAX_SCALE / this.fitting(svg)));
    box.classList.toggle("zoomed", this.factor > 1);
    svg.style.width = `${svg.viewBox.baseVal.width * this.fitting(svg) * this.factor}px`;
    const now = svg.getBoundingClientRect();
    if (ratio === 1) return;
    box.scrollLeft += now.x + ((clientX - old.x) * now.width) / old.width - clientX;
    box.scrollTop += now.y + ((clientY - old.y) * now.height) / old.height - clientY;
  }

  listenToMouse() {
    const { box } = this;
    let moved = 0;
    box.addEventListener(
      "wheel",
      (event) => {
        if (!event.ctrlKey && !event.metaKey) return;
        event.preventDefault();
        this.by(Math.exp(-Math.max(-50, Math.min(event.deltaY, 50)) / 150), event);
      },
      { passive: false },
    );
    box.addEventListener("pointerdown", () => (moved = 0));
    box.addEventListener("pointermove", (event) => {
      if (event.pointerType !== "mouse" || event.buttons !== 1) return;
      moved += Math.abs(event.movementX) + Math.abs(event.movementY);
      box.scrollBy(-event.movementX, -event.movementY);
    });
    box.addEventListener("click", (event) => moved > DRAG && event.stopPropagation(), true);
  }

  listenToPinch() {
    let spread = 0;
    /** @param {TouchEvent} event */
    const pinch = (event) => {
      if (event.touches.length !== 2) return;
      const [a, b] = event.touches;
      const now = Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
      const middle = { clientX: (a.clientX + b.clientX) / 2, clientY: (a.clientY + b.clientY) / 2 };
      if (event.type === "touchmove" && spread > 0) this.by(now / spread, middle);
      if (event.cancelable) event.preventDefault();
      spread = now;
    };
    this.box.addEventListener("touchstart", pinch, { passive: false });
    this.box.addEventListener("touchmove", pinch, { passive: false });
  }
}

/**
 * Scrolls `box` alone to show `element`, so that the page stays where the reader put it.
 * @param {Element} box
 * @param {Element | null | undefined} element
 */
function reveal(box, element) {
  if (!element) return;
  const [outer, inner] = [box.getBoundingClientRect(), element.getBoundingClientRect()];
  if (inner.left < outer.left || inner.right > outer.right) {
    box.scrollLeft += inner.left - outer.left - Math.max(outer.width - inner.width, 0) / 2;
  }
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    box.scrollTop += inner.top - outer.top - Math.max(outer.height - inner.height, 0) / 2;
  }
}
