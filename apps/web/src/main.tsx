import { attachBehaviour, sharedStyles } from '@gosset/report';
import { render } from 'preact';
import { App } from './shell/app';
import './styles/shell.css';
import './styles/controls.css';
import './styles/pages.css';

// A constructed sheet needs no 'unsafe-inline'. Its layer ranks it below the app's own rules.
const shared = new CSSStyleSheet();
shared.replaceSync(`@layer shared {${sharedStyles}}`);
document.adoptedStyleSheets = [shared];

attachBehaviour();
render(<App />, document.body.appendChild(document.createElement('div')));
