package dev.countersign.acp.delivery;

/** Recalls travel in two lanes, so that a leaver's never waits behind that of a whole policy. */
enum Lane {
  SMALL(0, 100, 8),
  LARGE(101, Integer.MAX_VALUE, 4);

  final int fewestGrants;
  final int mostGrants;

  /** How many recalls are sent side by side. */
  final int width;

  Lane(int fewestGrants, int mostGrants, int width) {
    this.fewestGrants = fewestGrants;
    this.mostGrants = mostGrants;
    this.width = width;
  }
}
