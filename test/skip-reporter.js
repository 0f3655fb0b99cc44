/** Prints why each test skipped itself. Vitest's own summary only counts them. */
export class SkipReporter {
  lines = [];

  onInit({ logger }) {
    this.logger = logger;
  }

  onTestCaseResult(test) {
    const { state, note } = test.result();
    if (state === 'skipped' && note)
      this.lines.push(`Skipped ${test.module.relativeModuleId} > ${test.fullName}: ${note}`);
  }

  onTestRunEnd() {
    for (const line of this.lines.splice(0)) this.logger.log(line);
  }
}
