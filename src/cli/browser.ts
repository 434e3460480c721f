import { spawn } from 'node:child_process';

/** Opens an address in the user's browser, or in the program that BROWSER names. `onFailure` is told if there is none. */
export function openInBrowser(address: string, onFailure: () => void): void {
  const system = { win32: ['rundll32', 'url.dll,FileProtocolHandler'], darwin: ['open'] }[
    process.platform as string
  ] ?? ['xdg-open'];
  const [program = '', ...args] = process.env.BROWSER ? [process.env.BROWSER] : system;
  spawn(program, [...args, address], { stdio: 'ignore', detached: true })
    .on('error', onFailure)
    .unref();
}
