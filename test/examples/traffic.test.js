import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { forward, solveVI } from 'saddleform';
import { trafficOptions, trafficProblem, travelTime } from '../../examples/traffic/model.js';
import { assignTraffic } from '../../examples/traffic/routes.js';
import { decode } from '../../examples/traffic/text.js';
import { parseNetwork, parseTrips } from '../../examples/traffic/tntp.js';
import { distance, minus, norm } from '../algebra.js';
import { dataPath, describeWithData } from '../shared.js';
import { FLOWS, NET, town, TRIPS, wardrop } from './networks.js';
import { run, scratchFolder } from './run.js';

function parse(net, trips, warn) {
  const network = parseNetwork(net, 'net');
  return [network, parseTrips(trips, 'trips', network, warn)];
}

function flowsOf(network, trips, changes) {
  const { status, x } = solveVI({ ...trafficProblem(network, trips), ...changes }, trafficOptions(network));
  expect(status).toBe('solved');
  return x;
}

describe('TNTP files', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  it.each(
    Object.entries({
      CRLF: (text) => text.replaceAll('\n', '\r\n'),
      CR: (text) => text.replaceAll('\n', '\r'),
      'a byte-order mark': (text) => `\ufeff${text}`,
      'UTF-16LE': (text) => utf16(`\ufeff${text}`),
      'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
      'UTF-16 with no mark': utf16,
      'Latin-1 comments': (text) => Buffer.from(`~ Zürich <1>\n${text.replaceAll('\n', ' ~ é; 1 : 2\n')}`, 'latin1'),
      'no tab before ;': (text) => text.replaceAll('\t;', ';'),
      'no ; to end a line': (text) => text.replaceAll(';\n', '\n'),
      spaces: (text) => text.replaceAll('\t', '  '),
      'lower case': (text) => text.toLowerCase(),
      exponents: (text) => text.replaceAll('100', '1.0E+002'),
    }),
  )('read the same with %s', (_, change) => {
    const resaved = [NET, TRIPS].map((text) => decode(Buffer.from(change(text))));
    expect(parse(...resaved)).toEqual(parse(NET, TRIPS));
  });

  it.each([
    ['\t1\t2\t100', '\t1\t2\t1,000', /^net:9: expected capacity .* found "1,000"$/],
    ['\t1\t2\t100', '\t1\t2\t-100', /^net:9: expected capacity/],
    ['\t1\t2\t100', '\t1\t2\t0', /^net:9: expected capacity to be above 0/],
    ['\t1\t2\t100', '\t1\t2', /^net:9: expected 10 fields/],
    ['\t3\t2\t100', '\t3\t2', /^net:8: expected 10 fields/],
    ['\t1\t2\t100', '\t1\t4\t100', /^net:9: expected term_node to be a whole number from 1 to 3/],
    ['\t1\t2\t100', 'closed\n\t1\t2\t100', /^net:9: expected a link/],
    ['LINKS> 3', 'LINKS> 4', /^net:4: expected <NUMBER OF LINKS> to be 3/],
    ['NODE> 1', 'NODE> one', /^net:3: /],
    ['300.0', 'lots', /^trips:6: expected the demand/],
    ['300.0', '', /^trips:6: expected the demand/],
    ['7.0;', '7.0', /^trips:6: expected "destination : demand;"/],
    ['2 :  ', '3 :  ', /^trips:6: expected the destination to be a whole number from 1 to 2/],
    ['Origin \t1', '', /^trips:6: expected "Origin"/],
    ['Origin \t2', 'Origin 1', /^trips:8: .*from 1 to 1 after that at trips:6/],
    ['2\n<TOTAL', '3\n<TOTAL', /^trips:1: expected <NUMBER OF ZONES> to be 2/],
    [' 0.0;', ' 5;', /^no route leads from 2 to 1/],
  ])('are refused with %j changed to %j', (from, to, message) => {
    expect(() => trafficProblem(...parse(NET.replace(from, to), TRIPS.replace(from, to)))).toThrow(message);
  });

  it('draw a warning only when the demands do not add up to the stated total', () => {
    const warn = vi.fn();
    parse(NET, TRIPS, warn);
    parse(NET, TRIPS.replace('300.0', '30'), warn);
    expect(warn.mock.calls).toEqual([['trips:2: <TOTAL OD FLOW> is 307.0, but the demands add up to 37']]);
  });
});

describe('traffic equilibrium', () => {
  const road = (from, to, time, rest) => ({ from, to, time, capacity: 100, b: 1, power: 1, ...rest });
  const trips = [{ origin: 1, destination: 2, demand: 300 }];
  const detour = [road(1, 2, 10), road(1, 3, 1, { b: 0 }), road(3, 2, 1, { b: 0 })];
  const free = (from, to) => road(from, to, 0);

  it.each([
    ['parallel links', [road(1, 2, 10), road(1, 2, 20, { b: 0.5 })], 1, [200, 100]],
    ['power 0', [road(1, 2, 10), road(1, 2, 10, { power: 0, b: 1.5, capacity: 0 })], 1, [150, 150]],
    ['a loop and a dead end', [road(1, 1, 1), road(1, 3, 1), road(1, 2, 1)], 1, [0, 0, 300]],
    ['a shortcut through a node', detour, 3, [0, 300, 300]],
    ['no shortcut through a zone', detour, 4, [300, 0, 0]],
    [
      'connectors that take no time',
      [free(1, 3), free(3, 1), road(3, 4, 5), free(4, 2), free(2, 4), free(4, 5), free(5, 4)],
      1,
      [300, 0, 300, 300, 0, 0, 0],
    ],
  ])('is right with %s', (_, links, firstThruNode, flows) => {
    expect(distance(flowsOf({ links, firstThruNode }, trips), flows)).toBeLessThan(0.01);
  });

  it('leaves the roads empty when nobody leaves home', () => {
    const flows = flowsOf({ links: detour, firstThruNode: 1 }, [{ origin: 1, destination: 1, demand: 5 }]);
    expect(distance(flows, [0, 0, 0])).toBe(0);
  });

  it.each([1, 2, 3, 4, 5])('leaves no driver a quicker route in a random town (seed %i)', (seed) => {
    const { network, trips } = town(seed);
    const { excess, imbalance } = wardrop(network, trips, flowsOf(network, trips));
    expect(Math.max(excess, imbalance)).toBeLessThan(1e-5);
  });

  it.each([1, 2, 3, 4, 5])('is found by column generation too (seed %i)', (seed) => {
    const { network, trips } = town(seed);
    const { excess, imbalance } = wardrop(network, trips, assignTraffic(network, trips));
    expect(Math.max(excess, imbalance)).toBeLessThan(1e-6);
  });
});

describeWithData('traffic', 'published equilibria', () => {
  const read = (name, kind) => readFileSync(dataPath(`traffic/${name}_${kind}.tntp`), 'utf8');
  const load = (name) => parse(read(name, 'net'), read(name, 'trips'));
  const publishedOf = (name) =>
    read(name, 'flow')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => Number(line.trim().split(/\s+/)[2]));
  const errorOf = (name, flows) => norm(minus(flows, publishedOf(name))) / norm(publishedOf(name));

  it.each(['SiouxFalls', 'Anaheim'])('%s, by column generation', (name) => {
    expect(errorOf(name, assignTraffic(...load(name)))).toBeLessThan(1e-4);
  });

  it("Winnipeg, whose flows are not unique, has the best known value of Beckmann's objective", () => {
    const [network, trips] = load('Winnipeg');
    const gaps = [];
    const flows = assignTraffic(network, trips, ({ gap }) => gaps.push(gap));
    const integral = ({ time, b, capacity, power }, flow) =>
      time * flow * (1 + (b * (flow / capacity) ** power) / (power + 1));
    const beckmann = (x) => network.links.reduce((sum, link, k) => sum + integral(link, x[k]), 0);
    expect(beckmann(flows) / beckmann(publishedOf('Winnipeg'))).toBeCloseTo(1, 7);
    expect(gaps.length).toBeGreaterThan(1);
  });

  it('Braess', () => {
    expect(distance(flowsOf(...load('Braess')), [4, 2, 2, 2, 4])).toBeLessThan(1e-4);
  });

  it.each(['SiouxFalls', 'Anaheim'])('%s', { timeout: 300_000 }, (name) => {
    expect(errorOf(name, flowsOf(...load(name)))).toBeLessThan(1e-4);
  });

  it('SiouxFalls, with the travel times as a callback', () => {
    const [network, trips] = load('SiouxFalls');
    const operator = forward({
      apply: (flows, out) => out.set(network.links.map((link, k) => travelTime(link, flows[k]))),
    });
    expect(errorOf('SiouxFalls', flowsOf(network, trips, { operator }))).toBeLessThan(1e-4);
  });
});

describe('npm run example:traffic', () => {
  function runOn(net) {
    const files = ['net', 'trips'].map((name) => join(scratchFolder(), `${name}.tntp`));
    [net, TRIPS].forEach((text, k) => writeFileSync(files[k], text));
    return run('npm', 'run', '-s', 'example:traffic', '--', ...files);
  }

  it('prints each link in file order, and nothing else', () => {
    const { status, stdout } = runOn(NET);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^3 2 \S+\n1 2 \S+\n1 3 \S+\n$/);
    expect(distance(stdout.match(/\S+$/gm).map(Number), FLOWS)).toBeLessThan(0.01);
  });

  it('names a bad line, and fails', () => {
    const { status, stdout, stderr } = runOn(NET.replace('\t1\t3\t100', '\t1\t3\twide'));
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/net\.tntp:10: expected capacity/);
  });
});
