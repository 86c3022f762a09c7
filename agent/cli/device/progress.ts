/** Says on standard error what is taking long: on a terminal in one line that counts, then goes. */
export async function withProgress<T>(task: string, work: Promise<T>): Promise<T> {
  const { stderr } = process;
  let seconds = 0;
  const timer = setInterval(() => {
    seconds++;
    if (stderr.isTTY) stderr.write(`\r${task}… ${seconds} s`);
    else if (seconds % 30 === 2) stderr.write(`${task}…\n`);
  }, 1000);
  try {
    return await work;
  } finally {
    clearInterval(timer);
    if (stderr.isTTY && seconds > 0) stderr.write('\r\x1b[K');
  }
}
