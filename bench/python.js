import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const VENV = here('../.cache/bench-venv');
const ANSWERS = here('../.cache/bench-answers');
const WINDOWS = process.platform === 'win32';
const PYTHON = `${VENV}/${WINDOWS ? 'Scripts/python.exe' : 'bin/python'}`;
const THREAD_LIMITS = ['OMP_NUM_THREADS', 'OPENBLAS_NUM_THREADS', 'MKL_NUM_THREADS', 'NUMBA_NUM_THREADS'];

/** Installs the peers unless they are there already, and returns the versions of Python and the packages that matter. */
export function installPeers() {
  const requirements = here('peers/requirements.txt');
  const wanted = readFileSync(requirements, 'utf8');
  const stamp = `${VENV}/installed.txt`;
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
    console.error('Installing the Python peers in .cache/bench-venv. It takes a minute or two, once.');
    const stdio = ['ignore', 2, 2];
    try {
      execFileSync(process.env.PYTHON ?? (WINDOWS ? 'python' : 'python3'), ['-m', 'venv', VENV], { stdio });
      execFileSync(PYTHON, ['-m', 'pip', 'install', '--quiet', '--requirement', requirements], { stdio });
    } catch (cause) {
      const needs = 'They need Python 3.11 or later with venv (PYTHON names another), a C compiler, and PyPI.';
      throw new Error(`The peers could not be installed. ${needs}`, { cause });
    }
    writeFileSync(stamp, wanted);
  }
  return execFileSync(PYTHON, [here('peers/versions.py')], { encoding: 'utf8' }).trim();
}

function prepare(script, request, { reuse }) {
  const file = here(`peers/${script}.py`);
  const input = JSON.stringify(request, (_, value) => (ArrayBuffer.isView(value) ? Array.from(value) : value));
  const saved = `${ANSWERS}/${createHash('sha256').update(readFileSync(file)).update(input).digest('hex')}`;
  const env = { ...process.env, ...Object.fromEntries(THREAD_LIMITS.map((name) => [name, '1'])) };
  const known = reuse && existsSync(`${saved}.json`);
  mkdirSync(ANSWERS, { recursive: true });
  if (!known) writeFileSync(`${saved}.request`, input);
  return {
    command: known ? null : [PYTHON, [file, `${saved}.request`, `${saved}.json`], { env, stdio: ['ignore', 2, 2] }],
    answer() {
      rmSync(`${saved}.request`, { force: true });
      return JSON.parse(readFileSync(`${saved}.json`, 'utf8'));
    },
  };
}

/** Runs peers/SCRIPT.py on one core with a JSON request. With `reuse`, an earlier answer to the same request will do. */
export function askPeer(script, request, settings) {
  const { command, answer } = prepare(script, request, settings);
  if (command) execFileSync(...command);
  return answer();
}

/** As `askPeer`, while other work goes on: for answers whose timing does not matter. */
export async function askPeerMeanwhile(script, request, settings) {
  const { command, answer } = prepare(script, request, settings);
  const [code] = command ? await once(spawn(...command), 'exit') : [0];
  if (code !== 0) throw new Error(`bench/peers/${script}.py failed.`);
  return answer();
}
