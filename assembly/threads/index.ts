export { runShare } from './share';
