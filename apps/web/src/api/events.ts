/** The JSON data of each server-sent event. `EventSource` will not do, since it cannot send a token. */
export async function* readEvents<Data>(body: ReadableStream<Uint8Array>): AsyncGenerator<Data> {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let pending = '';
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const events = (pending + decoder.decode(piece.value, { stream: true })).split(/\r?\n\r?\n/);
    pending = events.pop() ?? '';
    for (const event of events) {
      const lines = event.split(/\r?\n/).filter((line) => line.startsWith('data:'));
      if (lines.length) yield JSON.parse(lines.map((line) => line.slice('data:'.length)).join('\n'));
    }
  }
}
