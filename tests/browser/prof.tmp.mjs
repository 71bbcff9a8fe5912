import { launch, follow, settled } from "./chromium.mjs";
import { readFileSync } from "node:fs";
const b=await launch(); const p=await b.newPage({viewport:{width:1440,height:900}});
p.on("console",m=>console.log(m.text()));
await p.addInitScript(`const L=(s)=>console.log(Math.round(performance.now()),s);
const c=WebAssembly.compile; WebAssembly.compile=async(x)=>{L("compile");const r=await c(x);L("compiled");return r};
const i=WebAssembly.instantiate; WebAssembly.instantiate=async(...x)=>{L("inst");const r=await i(...x);L("insted");return r};
const W=Worker; Worker=class extends W{constructor(a){L("worker");super(a);this.addEventListener("message",e=>L("  got"))} postMessage(m){L("post "+JSON.stringify(m.job));super.postMessage(m)}};
addEventListener("DOMContentLoaded",()=>L("dom")); addEventListener("keydown",()=>L("KEY"),true)`);
await p.goto("file:///work/main/out/playground/index.html"); await settled(p);
await follow(p,{grammar:readFileSync("nets/expressions.ebnf","utf8").trimEnd().replace(/ ;$/,";")});
await p.click(".cm-content");await p.keyboard.press("Control+End");await p.keyboard.press("ArrowLeft");
for (const k of "xy"){await p.keyboard.press(k);await settled(p);}
await b.close();
