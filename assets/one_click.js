// On a researcher's page and in the demo, a double click presses one button once. After the first click the page
// is drawn again, and the second would otherwise land on whatever has taken that button's place.
(() => {
  if (window.noisysubOneClick) return;
  window.noisysubOneClick = true;

  // Tertiary buttons only turn pages or open a dialog, and people press them fast on purpose.
  const GUARDED = '[data-testid^="stBaseButton-"]:not([data-testid$="-tertiary"]), [data-testid="stPopoverButton"]';
  // They step through a demo fast on purpose too.
  const DEMO_STEPS = ".st-key-demo-steps";
  const DOUBLE_CLICK_MS = 500;
  const SAME_SPOT_PX = 3;
  let last = null;

  // Not every touch screen counts taps in `detail`.
  function landsOnNewButton(event, label) {
    if (!last || last.label === label || event.timeStamp - last.time > DOUBLE_CLICK_MS) return false;
    return Math.hypot(event.clientX - last.x, event.clientY - last.y) <= SAME_SPOT_PX;
  }

  function onClick(event) {
    const isByKeyboard = event.detail === 0;
    const button = event.target.closest?.("button");
    if (isByKeyboard || !button || !document.querySelector(".ns-one-click")) return;
    const label = button.textContent;
    const isSecond = event.detail > 1 || landsOnNewButton(event, label);
    if (isSecond && button.matches(GUARDED) && !button.closest(DEMO_STEPS)) {
      event.preventDefault();
      event.stopImmediatePropagation();
    } else {
      last = { label, time: event.timeStamp, x: event.clientX, y: event.clientY };
    }
  }

  window.addEventListener("click", onClick, { capture: true });
})();
