import "./map.css";
import { MapPin } from "lucide-preact";
import type { VNode } from "preact";
import type { EventOf } from "../../../../client/protocol.js";
import { channelCell, fromCell, timeCell } from "../../components/log/columns.js";
import { SearchableLog } from "../../components/log/log.js";
import { searchOf } from "../../components/log/search-form.js";
import { useLog } from "../../components/log/use-log.js";
import type { Columns } from "../../components/table.js";
import type { Route } from "../../router.js";
import type { View } from "../../view.js";
import { MapFigure } from "./figure.js";

function positionCell({ latitude, longitude, accuracy, speed, heading }: EventOf<"position">): VNode {
  const [north, east] = [latitude, longitude].map((degrees) => degrees.toFixed(5));
  const extra = (value: number | undefined, before: string, after: string): string =>
    value === undefined ? "" : ` ${before}${Math.round(value)}${after}`;
  return (
    <>
      <a href={`geo:${north},${east}`} title="Open in a map application">
        {north}, {east}
      </a>
      <span class="quiet">{extra(accuracy, "±", " m") + extra(speed, "", " km/h") + extra(heading, "", "°")}</span>
    </>
  );
}

const COLUMNS: Columns<EventOf<"position">> = {
  Time: timeCell,
  From: fromCell,
  Channel: channelCell,
  Position: positionCell,
};

function Page({ query }: Route): VNode {
  const log = useLog("position", searchOf(query));
  return (
    <SearchableLog
      log={log}
      columns={COLUMNS}
      formats={["GPX", "GeoJSON", "CSV", "JSON"]}
      noun="positions"
      emptyText="Positions are listed when radios with GPS report them, in a call or as data."
    >
      <MapFigure query={log.query} paused={log.paused.value} />
    </SearchableLog>
  );
}

export const map: View = { path: "positions", title: "Map", icon: MapPin, Page };
