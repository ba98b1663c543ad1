// Runs before each test file. The other modules are loaded once for many files, so they cannot set hooks themselves.
import { afterAll, afterEach } from 'vitest';
import { clearUp } from './cli.js';
import { killLeftovers } from './processes.js';

afterEach(killLeftovers);
afterAll(clearUp);
