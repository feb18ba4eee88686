export const MASK = "********";

// Up to the last @, since people leave a slash or an @ in a password unescaped.
const PASSWORD = /(:\/\/[^\s:/]*:)(?!\d*[/?#])\S*@/g;
const LONE_USER = /(https?:\/\/)[^\s:/@]+@/gi;
const SECRET_PARAMETER =
  /([?&;][\w.-]{0,64}(?:pass(?:word|wd)?|pwd|secret|token|jwt|key|sig|signature|auth|credential)=)[^\s&;#"']+/gi;
const WEBHOOK_PATH = /(\/\/hooks\.slack\.com\/|\/api\/webhooks\/)[^\s"']+/g;

/** Hides the passwords, tokens and webhook paths in any URLs that the text holds. */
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
