// On a small screen the contents cover the page, so following one of their links closes them.
// The theme holds each open with a checkbox, which a browser also restores after Back.

for (const side of ["primary", "secondary"]) {
  document.querySelector(`.bd-sidebar-${side}`)?.addEventListener("click", ({ target }) => {
    if (target.closest("a")) document.getElementById(`pst-${side}-sidebar-checkbox`).checked = false;
  });
}
