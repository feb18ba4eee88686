import { QUERY_KEYS } from "./rules.ts";

export const MASK = "********";

// Up to the last @, since people leave a slash or an @ in a password unescaped.
const PASSWORD = /(:\/\/[^\s:/]*:)(?!\d*[/?#])\S*@/g;
const LONE_USER = /(https?:\/\/)[^\s:/@]+@/gi;
const SECRET_PARAMETER = new RegExp(`([?&;][\\w.-]{0,64}(?:${QUERY_KEYS})=)[^\\s&;#"']+`, "gi");
const WEBHOOK_PATH = /(\/\/hooks\.slack\.com\/|\/api\/webhooks\/)[^\s"']+/g;

/** Hides the passwords, tokens and webhook paths in a setting, where no quote ends a URL as it does in a log. */
export function maskUrl(text: string): string {
  return text
    .replace(PASSWORD, `$1${MASK}@`)
    .replace(LONE_USER, `$1${MASK}@`)
    .replace(SECRET_PARAMETER, `$1${MASK}`)
    .replace(WEBHOOK_PATH, `$1${MASK}`);
}

/** The user's name or the password of a URL. A % that starts no escape stands for itself. */
export function decodeCredential(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
