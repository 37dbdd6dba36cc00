import { redraw, state } from '../state.js';

/** A reply that is not a success, or none at all (status 0). */
export class Failure extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/** @param {unknown} error @returns {Problem} */
export const problemOf = (error) =>
  error instanceof Failure ? error.problem : { status: 0, detail: error instanceof Error ? error.message : String(error) };

/** @param {string} path @param {RequestInit} [init] @returns {Promise<any>} */
export const request = async (path, init) => (await succeed(path, init)).json().catch(() => null);

/** @param {string} path */
export const requestText = async (path) => (await succeed(path)).text();

/** The response, or else it throws a Failure. @param {string} path @param {RequestInit} [init] */
export async function succeed(path, init) {
  const response = await fetch(path, init).catch(() => {
    throw new Failure({ status: 0, detail: 'Rung does not answer. Is it still running?' });
  });
  if (response.ok) return response;
  const body = await response.json().catch(() => null);
  if (response.status === 401) {
    state.session = 'signed-out';
    redraw();
  }
  throw new Failure({ detail: `Rung answered HTTP ${response.status}.`, ...body, status: response.status });
}

/**
 * Reads in the background. A failure gives null: the header shows a lost connection, and reading starts again with it.
 * @param {string} path
 * @param {Record<string, string | number | boolean | null | undefined>} [parameters] empty ones are left out
 * @returns {Promise<any>}
 */
export const read = (path, parameters = {}) => request(path + query(parameters)).catch(() => null);

/** @param {Record<string, string | number | boolean | null | undefined>} parameters */
export function query(parameters) {
  const given = Object.entries(parameters).filter(([, value]) => value != null && value !== '' && value !== false);
  const text = given.map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`).join('&');
  return text && `?${text}`;
}

/** @param {'phones' | 'calls' | 'flows' | 'loads' | 'hosts' | 'imports' | 'runs' | 'monitors'} kind @param {string} id @param {string} [action] */
export const pathOf = (kind, id, action) => `/api/${kind}/${encodeURIComponent(id)}${action ? `/${action}` : ''}`;
