export { multiplyAccurately } from '../linear/accurate';
