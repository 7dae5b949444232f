/**
 * The user's files, in the browser's storage. Opening anything adds a file, so that nothing replaces
 * a text. Each file has a key of its own, so that two tabs do not overwrite each other's.
 */

export interface Draft {
  key: string;
  stem: string;
  text: string;
  /** When it was last opened or changed. */
  time: number;
}

const prefix = "gsac.file.";
const currentKey = "gsac.current";

function read(key: string): Draft | undefined {
  try {
    const { stem, text, time } = JSON.parse(localStorage.getItem(key) ?? "") as Partial<Draft>;
    const isWhole = typeof stem === "string" && typeof text === "string";
    return isWhole ? { key, stem, text, time: Number(time) } : undefined;
  } catch {
    return undefined;
  }
}

function freshKey(): string {
  return prefix + crypto.getRandomValues(new Uint32Array(2)).join("-");
}

/** The newest first. None if the browser refuses its storage. */
export function storedDrafts(): Draft[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(prefix));
    return keys.flatMap((key) => read(key) ?? []).sort((one, other) => other.time - one.time);
  } catch {
    return [];
  }
}

/** What this tab showed before a reload, or else the newest file. */
export function lastDraft(): Draft | undefined {
  const drafts = storedDrafts();
  return drafts.find(({ key }) => key === sessionStorage.getItem(currentKey)) ?? drafts[0];
}

/** The stored file with this name and text, or else a new one. */
export function draftOf(stem: string, text: string): Draft {
  const same = storedDrafts().find((draft) => draft.stem === stem && draft.text === text);
  return same ?? { key: freshKey(), stem, text, time: 0 };
}

/** Gives `draft` this text, and tells whether the browser has kept it. */
export function store(draft: Draft, text: string): boolean {
  const stored = read(draft.key);
  // Another tab has changed the file. Keep both versions.
  if (stored !== undefined && stored.text !== draft.text) {
    draft.key = freshKey();
  }
  Object.assign(draft, { text, time: Date.now() });
  try {
    localStorage.setItem(draft.key, JSON.stringify({ stem: draft.stem, text, time: draft.time }));
    sessionStorage.setItem(currentKey, draft.key);
    return true;
  } catch {
    return false;
  }
}

export function remove(draft: Draft): void {
  if (read(draft.key)?.text === draft.text) {
    localStorage.removeItem(draft.key);
  }
}
