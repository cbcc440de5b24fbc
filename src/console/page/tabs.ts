import { byId } from "./dom.js";

/** Tabs as WAI-ARIA has them. The address names the open one, and each panel is set up when it is first shown. */
export function showTabs(setUp: Record<string, (panel: HTMLElement) => void>): void {
  const names = Object.keys(setUp);
  const unopened = new Set(names);

  function open(chosen: string): void {
    for (const name of names) {
      Object.assign(byId(`tab-${name}`), { ariaSelected: String(name === chosen), tabIndex: name === chosen ? 0 : -1 });
      byId(`panel-${name}`).hidden = name !== chosen;
    }
    if (unopened.delete(chosen)) setUp[chosen](byId(`panel-${chosen}`));
  }

  function choose(name: string): void {
    history.replaceState(null, "", `#${name}`);
    open(name);
    byId(`tab-${name}`).focus();
  }

  for (const [place, name] of names.entries()) {
    const moves: Record<string, number> = { ArrowLeft: place - 1, ArrowRight: place + 1, Home: 0, End: -1 };
    byId(`tab-${name}`).onclick = () => choose(name);
    byId(`tab-${name}`).onkeydown = (event) => {
      if (!(event.key in moves) || event.altKey) return;
      event.preventDefault();
      choose(names[(moves[event.key] + names.length) % names.length]);
    };
  }
  const openLinked = (): void => open(names.find((name) => location.hash === `#${name}`) ?? names[0]);
  addEventListener("hashchange", openLinked);
  openLinked();
}
