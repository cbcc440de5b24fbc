import { byId } from "./dom.js";
import { keep, recall } from "./storage.js";

/** A link may bring the token. It is taken out of the address, so that it stays out of bookmarks. */
export function findToken(): string | undefined {
  const linked = new URLSearchParams(location.search).get("token");
  if (linked) history.replaceState(null, "", location.pathname + location.hash);
  if (linked) keep("token", linked, "sessionStorage");
  const token = linked || (recall("token", "sessionStorage") ?? recall("token"));
  return typeof token === "string" ? token : undefined;
}

export function forgetToken(): void {
  keep("token", null);
  keep("token", null, "sessionStorage");
}

/** Puts the form in place of the console. The page is loaded anew with the answer. */
export function askForToken(wasRefused: boolean): void {
  const field = byId<HTMLInputElement>("token");
  forgetToken();
  document.body.dataset.view = "sign-in";
  byId("token-refused").hidden = !wasRefused;
  byId("sign-in").onsubmit = (event) => {
    event.preventDefault();
    keep("token", field.value.trim(), byId<HTMLInputElement>("remember").checked ? "localStorage" : "sessionStorage");
    // A browser that stores nothing gets the token by the address.
    if (findToken()) location.reload();
    else location.search = String(new URLSearchParams({ token: field.value.trim() }));
  };
  field.focus();
}
