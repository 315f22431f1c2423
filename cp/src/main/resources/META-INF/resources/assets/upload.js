"use strict";

const zone = document.querySelector("[data-upload]");
const picker = zone.querySelector("input[type=file]");
const list = zone.querySelector("ul");
let queue = Promise.resolve();
let waiting = 0;
let failed = false;

function put(file, bar, replace) {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    request.open("PUT", zone.dataset.upload + encodeURIComponent(file.name));
    request.responseType = "json";
    request.setRequestHeader("Countersign-CSRF", zone.dataset.csrf);
    if (!replace) request.setRequestHeader("If-None-Match", "*");
    request.upload.onprogress = (event) => (bar.value = event.loaded / event.total);
    request.onloadend = () => resolve(request);
    request.send(file);
  });
}

// As the pages show names: nothing in one may hide, or reorder the rest.
function shown(name) {
  const escape = (unit) => "\\u" + unit.charCodeAt(0).toString(16).padStart(4, "0");
  return name.replace(/(?![\u200C\u200D])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (found) => found.split("").map(escape).join(""));
}

function cause(answer) {
  if (answer.status === 401) return "Your access has run out. Reload the page to renew it.";
  if (answer.status === 412) return "Not uploaded: the file that is here was kept.";
  return answer.response?.detail ?? "Could not be sent. Check the connection; a folder cannot be uploaded.";
}

async function upload(file, row, bar) {
  let answer = await put(file, bar, false);
  if (answer.status === 412 && confirm(`Replace ${shown(file.name)}?`)) answer = await put(file, bar, true);
  const outcome = row.appendChild(document.createElement("span"));
  bar.remove();
  outcome.textContent = answer.status === 201 ? "Uploaded" : cause(answer);
  outcome.className = answer.status === 201 ? "tag good" : "fault";
  failed ||= answer.status !== 201;
  if (--waiting === 0 && !failed && "reload" in zone.dataset) location.reload();
}

function add(files) {
  for (const file of files) {
    const row = list.appendChild(document.createElement("li"));
    row.appendChild(document.createElement("span")).textContent = shown(file.name);
    const bar = row.appendChild(document.createElement("progress"));
    bar.value = 0;
    waiting++;
    queue = queue.then(() => upload(file, row, bar));
  }
}

picker.addEventListener("change", () => {
  add([...picker.files]);
  picker.value = "";
});
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  zone.classList.add("over");
});
document.addEventListener("dragleave", () => zone.classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  zone.classList.remove("over");
  add(event.dataTransfer.files);
});
