import { InputError, messageOf } from '@gosset/data';
import { decodeText } from '@gosset/data/read';
import { parseDocument } from 'yaml';
import { limits } from './limits';

/** Reads a spec written in YAML or JSON, as any editor saves it. `checkSpec` says whether it is valid. */
export function parseSpec(source: string | Uint8Array): unknown {
  if (source.length > limits.specBytes) {
    throw new InputError(`the spec is larger than the limit of ${limits.specBytes / 1024 ** 2} MB`);
  }
  const text = (typeof source === 'string' ? source : decodeText(source))
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n')
    // Text copied from a web page has no-break spaces, which YAML does not take for spaces.
    .replaceAll('\u00a0', ' ');
  const document = parseDocument(text, { merge: true, logLevel: 'silent' });
  // A warning here is a tag that YAML would skip, which would change the value without a word.
  const [fault] = [...document.errors, ...document.warnings];
  if (fault?.code === 'RESOURCE_EXHAUSTION') {
    throw new InputError(`the spec is nested deeper than the limit of ${limits.nesting} levels`);
  }
  if (fault) {
    throw new InputError(
      `the spec is not valid YAML or JSON: ${fault.message.split('\n')[0].replace(/:$/, '')}`,
    );
  }
  try {
    return document.toJS({ maxAliasCount: limits.yamlAliases });
  } catch (error) {
    const cause = /alias count/i.test(messageOf(error))
      ? `its aliases expand past the limit of ${limits.yamlAliases}`
      : messageOf(error);
    throw new InputError(`the spec cannot be read: ${cause}`);
  }
}
