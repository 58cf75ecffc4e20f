// The form is drawn anew whenever its case gains or loses a key. This gives the keyboard's focus back to the
// same control, or else to the one that has taken its place.
(() => {
  const NAMES = ["data-key", "data-kind", "data-slider", "aria-label"];
  const NAMED = `button, ${NAMES.map((name) => `[${name}]`).join()}`;
  const controls = (form) =>
    [...form.querySelectorAll("input, button, [tabindex='0']")].filter((one) => one.offsetParent && !one.disabled);
  const nameOf = (control) => {
    const named = control.closest(NAMED) ?? control;
    const names = NAMES.map((name) => named.getAttribute(name));
    return names.some(Boolean) ? names.join() : named.textContent;
  };
  let last = null;

  const observer = new MutationObserver(() => {
    if (!last || last.control.isConnected || document.activeElement !== document.body) return;
    const found = controls(last.form);
    const heir = found.find((one) => nameOf(one) === last.name) ?? found[Math.min(last.place, found.length - 1)];
    heir?.focus({ preventScroll: true });
  });
  addEventListener("focusin", ({ target }) => {
    const form = target.closest(".sections");
    if (form) {
      const control = target.closest("button, [tabindex='0']") ?? target;
      last = { form, control, name: nameOf(control), place: controls(form).indexOf(control) };
      observer.observe(form, { childList: true, subtree: true });
    } else if (!target.closest(".q-menu")) last = null;
  });
  addEventListener("pointerdown", ({ target }) => target.closest(".sections, .q-menu") || (last = null), true);
})();
