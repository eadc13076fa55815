/** The pages that a list has been through, to notice a loop. Each load goes on from where the last one ended. */
export class Trail {
  private readonly inOrder: string[] = [];
  private readonly places = new Set<string>();

  /** Notes the page that comes after `depth` others, and says whether it is new. */
  visit(place: string, depth: number): boolean {
    // A load that failed or was overtaken may have gone further.
    while (this.inOrder.length > depth) this.places.delete(this.inOrder.pop()!);
    if (this.places.has(place)) return false;
    this.inOrder.push(place);
    this.places.add(place);
    return true;
  }
}
