/** The exit statuses that every command shares. */
export const Exit = { ok: 0, no: 1, trouble: 2 } as const;
