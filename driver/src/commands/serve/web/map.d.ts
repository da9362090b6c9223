/** The printed page's map, which the server puts together from its scripts. */
export class RouteMap {
  constructor(card: Element, onPick: (route: string) => void);
  zoom: number;
  wholeZoom: number;
  centre: number[];
  pick(route: string | null, refit: boolean): void;
}
