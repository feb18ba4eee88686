import fc from "fast-check";
import { expect, test } from "vitest";
import { maskSecrets, SecretMasker } from "../src/secrets/masker.ts";

// «This» is the secret.
const SECRETS = String.raw`
cannot reach postgres://shop:«plum/t@ee-9»@db.example/shop now
redis://:«plum»@cache:6379 and https://«ghx0123456789abcdefgh»@git.example/a
{"dsn":"mysql:\/\/shop:«plum»@db\/shop"}
dial shop:«plum»@tcp(db:3306)/shop
GET /orders?access_token=«pear-7»&page=2&X-Amz-Signature=«0a1b»#top
{"url":"/a?page=2\u0026sig=«abc»"}
GET /login?next=%2Fa%3Ftoken%3D«abc%2F»%26page%3D2 HTTP/1.1
POST https://hooks.slack.com/services«» failed
POST https://discord.com/api/webhooks/«12345/abc-DEF» failed
https://api.telegram.org/bot123:«AAbbccddeeffgghhiijjkk»/sendMessage
refused with Authorization: Bearer «pear0tree0» from 10.0.0.1
proxy-authorization: Basic «dXNlcjpwYXNz»
Authorization: Digest «username="a", response="0a1b"»
Authorization: «0123456789abcdef»
Authorization: Bot «MTk4NjIy.Cl2FMQ.Zn» and Authorization: SSWS «00QCjAl4MlV-WPXM» failed
map[Authorization:[Basic «dXNlcjpwYXNz»] Accept:[*/*]]
[(b'authorization', b'Basic «dXNlcjpwYXNz»')]
login password=«Xy7,kQ9zz» user=bob
Login { password: Some("«plum»") }
{"env":[{"name":"DB_PASSWORD","value":"«plum»"},{"name":"HOME","value":"/"}]}
Command '['mysqldump', '--password', '«plum»']' returned 2
postgres://app:«1234#plum»@db/shop
mysql -uroot -p«plum» shop
DB_PASSWORD_PROD=«plum» DBPASS=«plum»
Cookie: «sid=abc; theme=dark»
{"headers":{"authorization":"Bearer «abc»","X-Api-Key":"«abc»","host":"a"}}
{"user":"ann","password":"«pl\"um\\»","db":{"client_secret" : "«x y»"}}
{'password': '«it is»', 'user': 'ann'}
Parameters: {"user"=>{"password"=>"«plum»"}} [["api_key", "«abc»"]]
login failed user=ann password=«pl,um;9» accessToken="«a b»" next=1
Server=db;User Id=shop;Password=«plum»;Database=shop
User(name=ann, password=«plum»)
DB_PASSWORD=«plum» SECRET_KEY_BASE=«abc» AWS_SECRET_ACCESS_KEY=«a/b+c»
  password: «plum»
X-Auth-Token: «abcdef»
invalid token: «a1b2c3d4»
user[password]=«plum»&user[name]=ann
running mysqldump --password «plum» --host db
curl -s -u ann:«plum» https://example.com
CREATE USER ann WITH PASSWORD '«plum»'
ALTER ROLE ann PASSWORD '«plum»'; ALTER USER bob IDENTIFIED WITH sha2 BY '«plum»'
postgres://shop:«it's»@db/shop jdbc:oracle:thin:scott/«tiger»@db:1521/orcl
login password=«pl"um» pw=«pl\am» wifi.psk=«plum» next=1
GET /callback?code=«4/0AbCdEfGh12345678901234»&state=x&hmac=«0a1b»
body=password%3D«plum»%26user%3Dann
Incorrect API key: «a1b2c3» STRIPE_KEY=«plum» Ocp-Apim-Subscription-Key: «0a1b»
{"auth":"«YW5uOnBsdW0xMg==»","tokenValue":"«plum»","SecretString":"«plum»"}
{"rawHeaders":["Host","a","Authorization","Basic «dXNlcjpwYXNz»"]}
{"headers":[{"name":"Authorization","value":"Token «plum»"}]} [('Authorization', 'Basic «abc=»')]
"POST /login" 500 "{\x22password\x22:\x22«pl\xC3\xBCm»\x22,\x22user\x22:\x22ann\x22}"
{&quot;token&quot;: &quot;«plum»&quot;} ?q=%7B%22password%22%3A%22«plum»%22%7D
sshpass -p «plum» ssh db; redis-cli -h db -a «plum» ping; docker login -u ann -p «plum»
whsec_«0123456789abcdefghijklmnop» hvs.«0123456789abcdefghijklmnop»
<wsse:Password>«plum»</wsse:Password>
got eyJ«hbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2ln» and ghp_«0123456789abcdefghijklmnop»
`
  .trim()
  .split("\n")
  .map((line) => line.replace("services«»", "«services/T0/B0/abc»"));
const plain = (line) => line.replace(/[«»]/g, "");
const masked = (line) => line.replace(/«.*?»/g, "********");

const HARMLESS = `
done tokens_used=512 max_tokens=4096 token_count=3 key=orders/17
{"tokens":512,"token_type":"bearer","password":null,"password_expired":true,"secret":""}
Failed password for root from 10.0.0.1 port 22 ssh2
open /etc/passwd: permission denied
ann : TTY=pts/0 ; PWD=/home/ann ; USER=root ; COMMAND=/bin/ls
invalid token: expired
SyntaxError: Unexpected token: }
tests pass=12 fail=0 bypass=on compass=north
authorization: denied for ann
Authorization: missing credentials.
failed to reset password: connection refused
failed to refresh token: 401 Unauthorized
could not load private_key: ENOENT
passwd: Authentication token manipulation error
GET /api/webhooks/stripe-events?sort_key=name&monkey=1 500
{"msg":"enter the password:","level":50}
{"msg":"bad token="}
token= user=ann
GET http://example.com:8080/a?to=ann@example.com ssh://git@example.com/a.git
auth=publickey client_key=/etc/tls/a.key GET /shop?code=DE
{"auth":{"user":"ann"},"b":"['password","c":""}
missing API key: please set one
['http://db:80','ann@example.com'] {'msg': 'enter the password ', 'n': 1}
Auth::Token::Expired in token==other
`
  .trim()
  .split("\n");

test.each(SECRETS)("%s", (line) => {
  expect(maskSecrets(plain(line))).toBe(masked(line));
  expect(maskSecrets(masked(line))).toBe(masked(line));
});

test.each(HARMLESS)("%s stays", (line) => {
  expect(maskSecrets(line)).toBe(line);
});

test("the same is found inside a string of JSON, however deep", () => {
  for (const line of SECRETS.filter((one) => !/Digest|\\/.test(one))) {
    const wrap = (text) => JSON.stringify({ log: JSON.stringify({ msg: text }), n: 1 });
    expect(maskSecrets(wrap(plain(line)))).toBe(wrap(masked(line)));
  }
});

test("a secret that is no string becomes one", () => {
  const line = '{"pin":1,"password":1234,"secrets":{"a":["}",1]},"api_keys":["x"],"n":2}';
  const expected =
    '{"pin":1,"password":"********","secrets":"********","api_keys":"********","n":2}';
  expect(maskSecrets(line)).toBe(expected);
  expect(maskSecrets(JSON.stringify({ line }))).toBe(JSON.stringify({ line: expected }));
});

test("a colour between a key and its value hides nothing", () => {
  expect(maskSecrets("\x1b[36mpassword\x1b[0m=\x1b[1mplum\x1b[0m")).toBe(
    "\x1b[36mpassword\x1b[0m=\x1b[1m********\x1b[0m",
  );
});

test("a private key is masked in one line, and over many with a prefix", () => {
  const key = [
    "-----BEGIN RSA PRIVATE KEY-----",
    "MIIE/b+9".repeat(8),
    "abCD12==",
    "-----END RSA PRIVATE KEY-----",
    "NotSecret99",
  ];
  const expected = key.map((line, index) => (index === 1 || index === 2 ? "********" : line));
  for (const write of [
    (lines) => [JSON.stringify({ stack: lines.join("\n") })],
    (lines) => [lines.join(" ")],
    (lines) => lines.map((line) => `May  1 12:00:00 web1 shop[41]: ${line}\n`),
    (lines) => lines.map((MESSAGE) => `${JSON.stringify({ MESSAGE, _PID: "41" })}\n`),
  ]) {
    const masker = new SecretMasker();
    expect(write(key).map((line) => masker.mask(line))).toEqual(write(expected));
  }
});

test("JSON stays JSON with the same other keys, and lines stay lines", () => {
  const piece = fc.constantFrom(
    ..."password token Cookie Authorization Bearer a1b2c3d4e5 x=y :// @ ?key= , ; } ] { [".split(
      " ",
    ),
    ...[
      "password '",
      "token%22:%22",
      "=",
      ":",
      ": ",
      '"',
      "'",
      "\\",
      " ",
      "\n",
      '"password":',
      "password=",
      "Authorization: Digest ",
      "Cookie: a=",
    ],
  );
  const text = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(""));
  const value = fc.oneof(
    text,
    fc.array(text),
    fc.nat(),
    fc.record({ secret: text, b: text }),
    text.map((one) => JSON.stringify({ token: one })),
  );
  fc.assert(
    fc.property(fc.record({ a: value, password: value, b: value, c: text }), (record) => {
      expect(Object.keys(JSON.parse(maskSecrets(JSON.stringify(record))))).toEqual(
        Object.keys(record),
      );
      expect(maskSecrets(record.c).split("\n")).toHaveLength(record.c.split("\n").length);
    }),
    { numRuns: Number(process.env.RUNS ?? 3000) },
  );
});
