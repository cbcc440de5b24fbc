import type { LucideIcon } from "lucide-preact";
import type { ComponentType } from "preact";
import type { Route } from "./router.js";

export interface View {
  /** The first segment of its address: `calls` for `#/calls`. */
  path: string;
  title: string;
  /** A view without an icon is not in the navigation, and is reached by links only. */
  icon?: LucideIcon;
  /** For a view without an icon: the path of the one that the navigation marks instead. */
  section?: string;
  /** Whether the navigation lists it now. It may read signals. */
  listed?(): boolean;
  Page: ComponentType<Route>;
}
