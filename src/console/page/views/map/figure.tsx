/** The map of a search's positions. */
import { LocateFixed, Minus, Plus } from "lucide-preact";
import { type ComponentChildren, render, type VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { MapSettings } from "../../../../events/map.js";
import { IconButton } from "../../components/basics.js";
import { useLog } from "../../components/log/use-log.js";
import { Party, sourceOf } from "../../components/party.js";
import { Time } from "../../components/values.js";
import type { Query } from "../../daemon/api.js";
import { useGet } from "../../daemon/hooks.js";
import { href, route } from "../../router.js";
import { TrailMap } from "./trail-map.js";
import { type Position, trailsOf } from "./trails.js";

/** How many of the latest positions are drawn. The larger is a week of one radio that reports every 30 s. */
const MAX_DRAWN = { overview: 1000, search: 20_160 };

function Popup({ position }: { position: Position }): VNode {
  const { time, speed, source } = position;
  const { path, query } = route.value;
  return (
    <>
      <Party {...sourceOf(position)} />
      <div class="quiet">
        <Time time={time} />
        {speed !== undefined && `, ${Math.round(speed)} km/h`}
      </div>
      {source !== null && !query.radio && <a href={href([path], { ...query, radio: String(source) })}>Its track</a>}
    </>
  );
}

function creditOf(settings: MapSettings | null): ComponentChildren {
  if (!settings) return "For a street map, set “server.map” in the YAML file.";
  if (!settings.creditUrl) return settings.credit;
  return (
    <a href={settings.creditUrl} target="_blank" rel="noreferrer">
      {settings.credit}
    </a>
  );
}

interface MapProps {
  settings: MapSettings | null;
  /** Newest first. */
  positions: Position[];
  hasOlder: boolean;
}

function Trails({ settings, positions, hasOlder }: MapProps): VNode {
  const element = useRef<HTMLDivElement>(null);
  const [trailMap, setTrailMap] = useState<TrailMap>();
  const [hasTiles, setHasTiles] = useState(true);
  useEffect(() => {
    const popup = document.createElement("div");
    const created = new TrailMap(element.current as HTMLElement, settings, {
      onTile: setHasTiles,
      describe(position) {
        render(<Popup position={position} />, popup);
        return popup;
      },
    });
    setTrailMap(created);
    return () => {
      render(null, popup);
      created.map.remove();
    };
  }, []);
  useEffect(() => trailMap?.show(trailsOf(positions)), [trailMap, positions]);
  const oldest = positions.at(-1);
  return (
    <figure class="map">
      <div ref={element} role="application" aria-label="A map of the radios' positions and trails" />
      <div class="map-tools card">
        <IconButton icon={Plus} label="Zoom in" onClick={() => trailMap?.map.zoomIn()} />
        <IconButton icon={Minus} label="Zoom out" onClick={() => trailMap?.map.zoomOut()} />
        <IconButton icon={LocateFixed} label="Follow all radios" onClick={() => trailMap?.fit()} />
      </div>
      <figcaption class="row quiet">
        {oldest && (
          <span class="extent">
            {hasOlder && "The latest "}
            {positions.length.toLocaleString()} {positions.length === 1 ? "position" : "positions"}, from{" "}
            <Time time={oldest.time} /> on.{hasOlder && " For older ones, search by radio or time."}
          </span>
        )}
        {!hasTiles && (
          <span class="warn">Tiles do not load. Check “server.map.tiles”, and this device's connection.</span>
        )}
        <span class="actions credit">{creditOf(settings)}</span>
      </figcaption>
    </figure>
  );
}

export function MapFigure({ query, paused }: { query: Query; paused: boolean }): VNode | null {
  const isSearch = Object.keys(query).length > 0;
  const log = useLog("position", query, MAX_DRAWN[isSearch ? "search" : "overview"]);
  const { items, hasOlder } = log;
  useEffect(() => {
    if (log.paused.value !== paused) log.togglePause();
  }, [log, paused]);
  const { body } = useGet<{ map: MapSettings | null }>("map");
  if (!body || (!body.map && items.length === 0)) return null;
  return <Trails key={JSON.stringify([body, query])} settings={body.map} positions={items} hasOlder={hasOlder} />;
}
