package kernel

const bestPath = pathGo
