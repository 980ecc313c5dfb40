// The tabs of the side panel.
import { find } from './dom.js';
import { wrap } from './format.js';
import * as state from './state.js';

const LEAST_IN_SIGHT = 160; // pixels

/**
 * In a small window a panel may open below the edge, where nothing would seem to happen.
 * @param {HTMLElement} panel
 */
function reveal(panel) {
  if (innerHeight - panel.getBoundingClientRect().top < LEAST_IN_SIGHT) panel.scrollIntoView();
}

export function startTabs() {
  const tabs = [...find('tabs', HTMLElement).querySelectorAll('button')];
  tabs.forEach((tab, index) => {
    tab.addEventListener('click', () => {
      state.set({ tab: tab.value });
      reveal(find(`${tab.value}-panel`, HTMLElement));
    });
    tab.addEventListener('keydown', ({ key }) => {
      if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
      const next = tabs[wrap(index + (key === 'ArrowLeft' ? -1 : 1), tabs.length)];
      next.focus();
      next.click();
    });
  });
  state.bind('tab', (name) => {
    const open = tabs.find((tab) => tab.value === name) ?? tabs[0];
    for (const tab of tabs) {
      tab.setAttribute('aria-selected', `${tab === open}`);
      tab.tabIndex = tab === open ? 0 : -1;
      find(`${tab.value}-panel`, HTMLElement).hidden = tab !== open;
    }
  });
}
