/** The top of Swagger UI. */
export const WALK_THROUGH = `
Write one policy for a token. Gatehouse answers checks by it, and enforces it on chain.

### From a key to a refused transfer

The requests below are filled in, and work against the sample of \`gatehouse dev\`: the token \`ACME\` and the investors
\`alice\`, \`bob\`, \`carol\` (no KYC) and \`dave\`. Open a route and press **Execute**. Copy an \`id\` from the answer that made
it. A few routes need someone else's signature or contract.

1. Press **Authorize** and paste your key. \`gatehouse dev\` prints it, and this browser remembers it.
2. **Investors**: add one with \`PUT /v1/investors/{ref}\`, or many with \`POST /v1/imports/investors\`.
3. **Tokens**: use \`ACME\`, or create your own with \`POST /v1/tokens\`.
4. **Policies**: pick an example in \`POST /v1/tokens/{symbol}/policies\`, edit it and send it. Then **activate** the
   \`version\` that you get back.
5. **Checks**: \`POST /v1/tokens/{symbol}/checks\` says whether a transfer would pass, and gives every reason if not.
   The token on chain gives the same verdict.

The sections go on in the order of the work: controls, admitting and screening investors, a security's life from
**Offerings** to **Redemptions**, and running it all. \`npm run example\` plays one such life.

### Good to know

- Amounts are decimal strings in token units, such as \`"12.5"\`. Times are RFC 3339, or a bare date (00:00 UTC).
- A write that needs the chain answers at once with an \`operation\`. The header \`Prefer: wait=30\` waits for its end.
- Errors have a stable \`code\`. Invalid input lists all its faults in \`errors\`, and changes nothing.
`.trim();
