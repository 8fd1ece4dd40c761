/** Watches asynchronous assertions, to find those that their test did not wait for. */
export class AwaitWatch {
  /** Each error was made where its assertion was, so that its stack shows the line. */
  readonly #open = new Set<Error>();

  /**
   * `work` gives an assertion's last step, which may store a snapshot. That step is taken only if
   * the result is awaited, and in time.
   */
  watch(method: string, work: Promise<() => void>): Promise<void> {
    const forgotten = new Error(
      `${method} was not awaited. Write: await expect(...).to.${method}(...)`,
    );
    this.#open.add(forgotten);
    // An outcome that nobody waits for is reported as that, not as a stray rejection.
    work.catch(() => {});
    let outcome: Promise<void> | undefined;
    const heard = (): Promise<void> =>
      (outcome ??= work.then(
        (conclude) => {
          if (this.#open.delete(forgotten)) conclude();
        },
        (error: unknown) => {
          if (this.#open.delete(forgotten)) throw error;
        },
      ));
    // `await` skips the `then` of a native promise, so this is a plain object.
    return {
      then: (onValue, onError) => heard().then(onValue, onError),
      catch: (onError) => heard().catch(onError),
      finally: (onEnd) => heard().finally(onEnd),
      [Symbol.toStringTag]: "Promise",
    };
  }

  /** The error for the first assertion that is unheard or unfinished, if any. Forgets them all. */
  takeForgotten(): Error | undefined {
    const [first] = this.#open;
    this.#open.clear();
    return first;
  }
}
