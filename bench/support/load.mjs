import autocannon from 'autocannon';

const JSON_TYPE = { 'content-type': 'application/json' };

/**
 * Answers a second under load. Each connection gets `variety` bodies of its own from `makeBody`, made beforehand so
 * that the client takes little of the machine. Throws unless every answer is a 2xx that `isRight`.
 */
export async function answersASecond({ url, headers, makeBody, isRight, connections, variety, seconds }) {
  const requests = Array.from({ length: connections }, () =>
    Array.from({ length: makeBody ? variety : 1 }, () =>
      makeBody ? { method: 'POST', headers: { ...JSON_TYPE, ...headers }, body: makeBody() } : { method: 'GET' },
    ),
  );
  let [first, last, answers] = [undefined, 0, 0];
  const load = autocannon({
    url,
    connections,
    duration: seconds,
    timeout: 60,
    setupClient: (client) => client.setRequests(requests.pop()),
    verifyBody: isRight,
  });
  load.on('response', () => {
    last = performance.now();
    if (first === undefined) first = last;
    else answers += 1;
  });
  const { errors, non2xx, mismatches } = await load;
  if (errors + non2xx + mismatches > 0 || answers === 0) {
    throw new Error(
      `${url}: ${answers} answers, ${errors} errors, ${non2xx} refusals and ${mismatches} wrong answers.`,
    );
  }
  return (answers * 1000) / (last - first);
}
