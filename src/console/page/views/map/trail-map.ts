/** Leaflet's side of the map. It keeps all radios in view until the user moves it. */
import "leaflet/dist/leaflet.css";
import * as Leaflet from "leaflet";
import type { MapSettings } from "../../../../events/map.js";
import { legsOf, type Position, type Trail } from "./trails.js";

/** A lone radio is shown with its neighbourhood. */
const MAX_FITTED_ZOOM = 15;
const MARGIN_PIXELS = 48;
/** How far a click may miss a position. */
const REACH_PIXELS = 24;

interface Drawn {
  line: Leaflet.Polyline;
  gaps: Leaflet.Polyline;
  marker: Leaflet.CircleMarker;
}

interface Listeners {
  onTile(isLoaded: boolean): void;
  /** Returns the content of the popup for a position that was clicked. */
  describe(position: Position): HTMLElement;
}

const overlap = (a: DOMRect, b: DOMRect): boolean =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

export class TrailMap {
  readonly map: Leaflet.Map;
  private readonly drawn = new Map<Trail["id"], Drawn>();
  private trails: Trail[] = [];
  private follows = true;
  private isFitting = false;

  /** Without `settings`, the background is a plain grid. */
  constructor(element: HTMLElement, settings: MapSettings | null, { onTile, describe }: Listeners) {
    const controls = { zoomControl: false, attributionControl: false };
    this.map = Leaflet.map(element, { ...controls, center: [20, 0], zoom: 1, zoomSnap: settings ? 1 : 0.25 });
    const background = settings
      ? // Public tile servers refuse requests that do not say where they come from.
        Leaflet.tileLayer(settings.tiles, { maxZoom: settings.maxZoom, referrerPolicy: "origin" })
      : Leaflet.gridLayer({ maxZoom: 19, tileSize: 64, className: "grid" });
    background.on({ tileload: () => onTile(true), tileerror: () => onTile(false) }).addTo(this.map);
    Leaflet.control.scale({ imperial: false }).addTo(this.map);
    this.map.on("dragstart zoomstart keydown", () => {
      this.follows &&= this.isFitting;
    });
    this.map.on("resize", () => this.follows && this.fit());
    this.map.on("zoomend", () => this.hideCoveredLabels());
    this.map.on("click", ({ layerPoint }) => {
      const position = this.positionNear(layerPoint);
      if (position) this.map.openPopup(describe(position), this.pointOf(position), { closeButton: false });
    });
  }

  show(trails: Trail[]): void {
    this.trails = trails;
    for (const [id, layers] of this.drawn) {
      if (trails.some((trail) => trail.id === id)) continue;
      for (const layer of Object.values(layers)) layer.remove();
      this.drawn.delete(id);
    }
    for (const trail of trails) {
      const { line, gaps, marker } = this.drawn.get(trail.id) ?? this.add(trail);
      const legs = legsOf(trail).map((leg) => leg.map((position) => this.pointOf(position)));
      line.setLatLngs(legs);
      gaps.setLatLngs(legs.slice(1).map((leg, n) => [legs[n][legs[n].length - 1], leg[0]]));
      marker.setLatLng(legs[0][0]).setTooltipContent(trail.label);
    }
    if (this.follows) this.fit();
    this.hideCoveredLabels();
  }

  fit(): void {
    const bounds = Leaflet.featureGroup([...this.drawn.values()].map(({ line }) => line)).getBounds();
    this.follows = true;
    this.isFitting = true;
    if (bounds.isValid()) {
      this.map.fitBounds(bounds, { animate: false, maxZoom: MAX_FITTED_ZOOM, padding: [MARGIN_PIXELS, MARGIN_PIXELS] });
    }
    this.isFitting = false;
  }

  /** Longitudes are taken around the newest position's, so that a trail can cross 180°. */
  private pointOf({ latitude, longitude }: Position): Leaflet.LatLng {
    const turns = Math.round((longitude - this.trails[0].positions[0].longitude) / 360);
    return Leaflet.latLng(latitude, longitude - 360 * turns);
  }

  /** A radio's marker goes before any trail. */
  private positionNear(clicked: Leaflet.Point): Position | undefined {
    const nearest = (positions: Position[], reach: number): Position | undefined =>
      positions
        .map((position) => ({
          position,
          pixels: this.map.latLngToLayerPoint(this.pointOf(position)).distanceTo(clicked),
        }))
        .filter(({ pixels }) => pixels <= reach)
        .sort((a, b) => a.pixels - b.pixels)
        .at(0)?.position;
    const latest = this.trails.map(({ positions }) => positions[0]);
    const all = this.trails.flatMap(({ positions }) => positions);
    return nearest(latest, REACH_PIXELS / 2) ?? nearest(all, REACH_PIXELS);
  }

  /** Of labels that would overlap, the one that was drawn first stays. */
  private hideCoveredLabels(): void {
    const labels = [...this.drawn.values()].flatMap(({ marker }) => marker.getTooltip()?.getElement() ?? []);
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const shown: DOMRect[] = [];
    for (const [n, label] of labels.entries()) {
      const isCovered = shown.some((box) => overlap(box, boxes[n]));
      label.classList.toggle("covered", isCovered);
      if (!isCovered) shown.push(boxes[n]);
    }
  }

  private add({ id, colour: color }: Trail): Drawn {
    const stroke = { color, interactive: false };
    const drawn = {
      line: Leaflet.polyline([], { ...stroke, weight: 2.5, opacity: 0.75 }),
      gaps: Leaflet.polyline([], { ...stroke, weight: 1.5, opacity: 0.5, dashArray: "2 6" }),
      marker: Leaflet.circleMarker([0, 0], { radius: 7, color: "#fff", weight: 2, fillColor: color, fillOpacity: 1 }),
    };
    drawn.marker.bindTooltip("", { permanent: true, direction: "top", offset: [0, -2] });
    for (const layer of Object.values(drawn)) layer.addTo(this.map);
    drawn.line.bringToBack();
    this.drawn.set(id, drawn);
    return drawn;
  }
}
