/** Gives command actions whose module is loaded only when one of them runs. */
export function lazyActions<Actions>(
  load: () => Promise<Actions>,
): (name: keyof Actions) => (...given: unknown[]) => Promise<void> {
  return (name) =>
    async (...given) => {
      const action = (await load())[name] as (...given: unknown[]) => Promise<void>;
      await action(...given);
    };
}
