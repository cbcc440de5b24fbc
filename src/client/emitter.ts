/** Typed listeners, for Node and browsers alike. */
export class Emitter<Topics> {
  private readonly listeners = new Map<keyof Topics, Set<(value: never) => void>>();

  /** Listens until the returned function is called. */
  on<Topic extends keyof Topics>(topic: Topic, listener: (value: Topics[Topic]) => void): () => void {
    const listeners = this.listeners.get(topic) ?? new Set();
    this.listeners.set(topic, listeners.add(listener));
    return () => void listeners.delete(listener);
  }

  /** False if nobody listens. */
  protected emit<Topic extends keyof Topics>(topic: Topic, value: Topics[Topic]): boolean {
    const listeners = [...(this.listeners.get(topic) ?? [])];
    for (const listener of listeners) listener(value as never);
    return listeners.length > 0;
  }
}
