const storageKey = 'gosset.token';

/** Fired on `window` when the server answers 401. */
export const signInNeeded = 'gosset:sign-in-needed';

/** The token lasts as long as the browser's tab. */
export function currentToken(): string | null {
  return sessionStorage.getItem(storageKey);
}

export function setToken(token: string | null): void {
  if (token === null) sessionStorage.removeItem(storageKey);
  else sessionStorage.setItem(storageKey, token);
}
