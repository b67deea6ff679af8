export const title = "Les mots les plus fréquents";
export const headings = ["mot", "nombre"];
